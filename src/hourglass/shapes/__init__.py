"""Shapes, and what is done to a single one."""
