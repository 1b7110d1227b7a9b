"""From what the user hands over to a `Document` of grids."""
