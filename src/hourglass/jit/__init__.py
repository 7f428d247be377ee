"""How kernels are compiled, cached and interrupted, and the low-level tools that they share."""
