"""Masks, label images and volumes."""
