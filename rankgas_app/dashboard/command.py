"""A command to copy, for the visitor's shell."""

import streamlit as st

from rankgas_app.export.shells import Shell, translate

# Each shell's tab, and the language that colours it.
_SHELLS: dict[Shell, tuple[str, str]] = {
    "posix": ("macOS and Linux", "bash"),
    "powershell": ("PowerShell", "powershell"),
    "cmd": ("Command Prompt (cmd)", "batch"),
}


def show_command(command: str) -> None:
    """With a tab for each shell only where their quoting differs."""
    lines = {shell: translate(command, shell) for shell in _SHELLS}
    if len(set(lines.values())) == 1:
        st.code(command, language="bash", wrap_lines=True)
        return
    likely: Shell = "powershell" if "Windows" in st.context.headers.get("User-Agent", "") else "posix"
    tabs = st.tabs([label for label, _ in _SHELLS.values()], default=_SHELLS[likely][0])
    for tab, (shell, (_, language)) in zip(tabs, _SHELLS.items(), strict=True):
        tab.code(lines[shell], language=language, wrap_lines=True)
