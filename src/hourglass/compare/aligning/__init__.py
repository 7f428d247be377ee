"""Finding a pair's best pose: among evenly spaced ones, or among all rotations."""
