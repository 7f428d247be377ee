"""Deciding exactly when two flight plans cross."""
