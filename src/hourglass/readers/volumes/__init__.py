"""Stacks, slices and medical volumes, and the surfaces of their objects."""
