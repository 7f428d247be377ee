"""Pages for people: the report of a run, and the explanation of a pair."""
