"""From a `Document` to the one `Table` that holds the rankings."""
