"""Preparing and posing planar shapes."""
