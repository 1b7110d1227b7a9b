"""Where the dashboard's scripts and assets are: inside the package when installed, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
SITE = _PACKAGE / "site" if (_PACKAGE / "site").is_dir() else _PACKAGE.parent
ASSETS = SITE / "assets"

# Names a file for the dashboard to open on, in place of the built-in example.
START_FILE_VARIABLE = "RANKGAS_FILE"
