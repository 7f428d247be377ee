"""The persistence pairing in all directions, and its pieces joined into vines. It is exact."""
