"""Holding a run's stored tables against the referee, and the verdict."""
