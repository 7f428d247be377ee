"""Formats that list their edges: networks and neurons."""
