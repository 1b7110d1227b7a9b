"""From a distribution of rankings to the chances that people ask for. It knows no model."""
