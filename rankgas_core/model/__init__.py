"""The Plackett-Luce distribution, the recursions and their compiled kernels."""
