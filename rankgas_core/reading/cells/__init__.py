"""The meaning of one cell: a number, a date, a place or a known word. Every other room consults it."""
