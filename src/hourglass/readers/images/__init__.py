"""Masks and label images."""
