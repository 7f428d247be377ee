"""Preparing and posing 3D shapes."""
