"""Sample sheets: finding one, reading it, and joining its rows to the shapes."""
