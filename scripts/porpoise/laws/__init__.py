"""A user's own control law: its definition, its compilation, its runs and its onset."""
