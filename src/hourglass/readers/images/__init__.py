"""Masks and label images, and what volumes share with them."""
