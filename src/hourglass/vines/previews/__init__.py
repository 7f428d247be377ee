"""Sampled diagrams, which serve only to choose a pose."""
