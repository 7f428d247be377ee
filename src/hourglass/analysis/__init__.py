"""From a run's question and its distances to findings. Nothing here reads or writes a file."""
