"""A data set's settings: their types, and loading and checking them."""
