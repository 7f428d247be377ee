"""The referee, gudhi, and holding results against it."""
