"""What becomes of a small error: the roots, the onset of porpoising and the linear response."""
