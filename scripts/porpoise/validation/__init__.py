"""Checks of the arguments of the library's functions, and limits on the size of input."""
