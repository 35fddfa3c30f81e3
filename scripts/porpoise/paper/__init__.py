"""What the paper holds: its figures, and the numbers that it prints."""
