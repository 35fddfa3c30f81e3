"""What the plot scripts share."""
