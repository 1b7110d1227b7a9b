"""The blend for matches: the same filter and kind of weights, on the calendar, with the draw as a third outcome."""
