"""From paths, areas, masks and other libraries' objects to a shape."""
