"""What a run says of itself: before its long work, in run.json, and at its end."""
