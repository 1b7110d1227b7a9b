"""From `Records` to `Rankings`: time order, results, names and covariates."""
