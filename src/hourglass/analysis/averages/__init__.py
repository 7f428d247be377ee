"""Shapes that stand for many: of a group, an end of a trend, a place on an axis, or a mode."""
