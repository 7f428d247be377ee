"""Exact predicates on directions, and the grid that makes them exact."""
