"""Speed and memory, as ratios from one run. docs/method/benchmarks.md has the main figures."""
