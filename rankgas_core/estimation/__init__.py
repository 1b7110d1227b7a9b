"""From rankings to a fitted model."""
