"""From the vines of one pair to its curve."""
