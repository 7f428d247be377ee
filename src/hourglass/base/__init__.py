"""Digests, text for users, the names in a result folder, and other help that knows no shapes."""
