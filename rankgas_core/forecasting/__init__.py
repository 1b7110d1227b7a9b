"""Chances of future rankings, and the record of past forecasts."""
