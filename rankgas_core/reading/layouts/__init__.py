"""From a `Table` to `Records`: its layout, and the role of each column."""
