"""Measurements, as opposed to tests."""
