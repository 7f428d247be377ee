"""An `Analysis` in sentences: the findings and the methods paragraph."""
