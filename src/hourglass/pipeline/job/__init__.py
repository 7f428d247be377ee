"""What a stage is given and uses while it runs: its plan, progress and locks."""
