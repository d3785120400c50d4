"""Snob, the minimum-message-length classifier of Wallace and Boulton, in NumPy and Numba."""
