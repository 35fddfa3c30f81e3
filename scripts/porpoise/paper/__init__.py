"""The paper's figures, and the numbers that it prints."""
