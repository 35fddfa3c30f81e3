"""The `porpoise` command, and the folder that it starts for a user's own study."""
