"""All that the workflow's rules call: the plan of a run, and its stages."""
