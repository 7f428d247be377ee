"""Pickles of release 0.1.0 look for `Alignment` here."""

from hourglass.compare.alignment import Alignment

__all__ = ["Alignment"]
