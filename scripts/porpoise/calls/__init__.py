"""What the library's calls share: checks of their arguments, limits, and word of progress."""
