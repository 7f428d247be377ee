"""Why two shapes differ: their matching, the features that decide it, and its page."""
