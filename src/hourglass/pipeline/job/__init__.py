"""What a stage is given and uses while it runs: its settings, progress and locks."""
