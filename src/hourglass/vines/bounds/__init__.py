"""Proved lower bounds on a distance, which spare a search its sweeps."""
