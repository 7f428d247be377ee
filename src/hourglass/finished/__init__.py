"""A result folder that any release finished: what it holds, and new shapes among its own."""
