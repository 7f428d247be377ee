"""Matplotlib figures, for a run's folder and for `hourglass.plot`."""
