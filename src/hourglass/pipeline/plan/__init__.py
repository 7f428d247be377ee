"""What a run's jobs are: its chunks and blocks, their names, and what they cost."""
