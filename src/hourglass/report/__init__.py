"""Pages and figures for people: of a run, and of a pair."""
