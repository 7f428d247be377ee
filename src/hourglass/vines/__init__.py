"""The per-shape work: extremal vertices, vines and transforms."""
