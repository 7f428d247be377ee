"""Formats that list their edges: networks, neurons and flat meshes."""
