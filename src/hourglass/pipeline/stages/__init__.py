"""A module for each rule. Its `run` takes the job, and the rule's named inputs and outputs."""
