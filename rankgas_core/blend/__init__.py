"""The default forecast: signals from the past, weights for them, and the shape of luck."""
