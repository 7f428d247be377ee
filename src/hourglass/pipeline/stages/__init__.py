"""A module for each rule, with one function `run(job)`."""
