"""Real dive logs: their readers, their level holds, and the screen for a rhythm."""
