"""Bytes to a table, to column roles, to rankings."""

from rankgas_core.reading.api import Preview, Reading, interpret, preview, read
from rankgas_core.reading.options import ReadOptions
from rankgas_core.reading.sources import Source

__all__ = ["Preview", "ReadOptions", "Reading", "Source", "interpret", "preview", "read"]
