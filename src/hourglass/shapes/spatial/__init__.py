"""Preparing shapes in three dimensions. Each module has a planar counterpart one folder up."""
