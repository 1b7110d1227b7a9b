"""How much the reader takes on. Each limit is checked before the memory is."""

from rankgas_core.errors import DataError
from rankgas_core.notes import Remedy

MAX_FILES = 2_000
MAX_FILE_BYTES = 500_000_000  # of all files together, once unpacked
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 10_100_000  # the results, with room for headers and empty lines
MAX_COLUMNS = 20_000
MAX_CELLS = 100_000_000  # rows × columns
MAX_COSTLY_CELLS = 30_000_000  # of a workbook or a wide table, where even an empty one takes many bytes
MAX_ITEMS = 500_000
MAX_RESULTS = 10_000_000  # with the unlisted items, where they are unranked
MAX_COVARIATE_VALUES = 50_000_000

_SPLIT = "Save only the rows and columns that you need."
_SELECT = ("where", "from_", "to")


def check_file(size: int, what: str = "The file") -> None:
    if size > MAX_FILE_BYTES:
        raise DataError(f"{what} is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB. {_SPLIT}", "limit")


def check_files(count: int) -> None:
    if count > MAX_FILES:
        raise DataError(f"There are more than the limit of {MAX_FILES:,} files. Join some of them first.", "limit")


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise DataError(
            f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB. {_SPLIT}", "limit"
        )


def check_table(rows: int, columns: int) -> None:
    for count, limit, what in ((rows, MAX_ROWS, "rows"), (columns, MAX_COLUMNS, "columns")):
        if count > limit:
            raise DataError(f"The table has more than the limit of {limit:,} {what}. {_SPLIT}", "limit")
    check_cells(rows * columns)


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise DataError(
            f"The file has more than the limit of {MAX_CELLS:,} cells, empty ones included. {_SPLIT}", "limit"
        )


def check_costly_table(rows: int, columns: int) -> None:
    check_table(rows, columns)
    check_costly_cells(rows * columns)


def check_costly_cells(count: int) -> None:
    if count > MAX_COSTLY_CELLS:
        raise DataError(
            f"A workbook or a wide table has more than the limit of {MAX_COSTLY_CELLS:,} cells, empty ones included. "
            "Save it as CSV, with a row for each result.",
            "limit",
        )


def check_rankings(*, items: int, results: int) -> None:
    _check_count(items, MAX_ITEMS, "items", "item", "min_appearances")
    _check_count(results, MAX_RESULTS, "results")


def check_covariates(values: int) -> None:
    _check_count(values, MAX_COVARIATE_VALUES, "covariate values", "covariates")


def check_filled(items: int, rankings: int) -> None:
    """Where unlisted items are unranked, every item has a result in every ranking."""
    if items * rankings > MAX_RESULTS:
        raise DataError(
            f"With unlisted items unranked, {items:,} items in {rankings:,} rankings make {items * rankings:,} "
            f"results, and the limit is {MAX_RESULTS:,}.",
            "limit",
            [Remedy("Count them as not taking part", {"missing": "absent"})],
            ["min_appearances", *_SELECT],
        )


def _check_count(count: int, limit: int, what: str, *see: str) -> None:
    if count > limit:
        raise DataError(
            f"There are {count:,} {what}, and the limit is {limit:,}. Keep fewer.", "limit", see=[*see, *_SELECT]
        )
