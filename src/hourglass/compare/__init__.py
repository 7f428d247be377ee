"""The per-pair work: the lazy hourglass, curves and matrices."""
