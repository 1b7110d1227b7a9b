"""Bytes to a table, to column roles, to rankings."""
