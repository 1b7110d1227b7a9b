"""A box for files, which hands their bytes over and keeps nothing."""

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import PurePath
from typing import Any

import streamlit as st
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from rankgas_app.analysis import Source

# Streamlit's web server would otherwise pass an upload of over 1 MB through a temporary file.
with suppress(ImportError):  # which server that is, is Streamlit's choice
    from starlette.formparsers import MultiPartParser

    MultiPartParser.spool_max_size = sys.maxsize


def box(label: str, name: str, take: Callable[..., object], *, several: bool = True, **settings: Any) -> None:
    """`take` gets the files. The box is then swapped for an empty one, or the next file would be joined to these."""
    turns = st.session_state.setdefault("uploads", {})
    key = f"upload {name} {turns.get(name, 0)}"

    def hand_over() -> None:
        # A run that comes before the box is swapped finds its files deleted.
        held = st.session_state[key] if several else [st.session_state[key]]
        uploaded = [file for file in held or () if isinstance(file, UploadedFile)]
        files = [Source(PurePath(file.name).name, file.getvalue()) for file in uploaded]
        # Streamlit would hold every upload until the visitor leaves.
        if (run := get_script_run_ctx()) and isinstance(run.uploaded_file_mgr, MemoryUploadedFileManager):
            for file in uploaded:
                run.uploaded_file_mgr.remove_file(run.session_id, file.file_id)
        if files:
            turns[name] = turns.get(name, 0) + 1
            take(*sorted(files, key=lambda file: file.name))

    st.file_uploader(label, accept_multiple_files=several, key=key, on_change=hand_over, **settings)
