"""Everything that a person sees: dashboard, charts, exports and the command line."""
