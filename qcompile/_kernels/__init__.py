"""What all Numba kernels share: compiling and caching, typed records, masks and random numbers. Nothing quantum."""
