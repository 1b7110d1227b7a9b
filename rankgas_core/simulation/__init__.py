"""Simulated rankings, the bootstrap and the Monte Carlo study."""
