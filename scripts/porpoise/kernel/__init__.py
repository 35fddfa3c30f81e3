"""The compiled loops that step the equation of motion, and what feeds them.

Read `block` (the values of a run), then `motion` (the equation and its loop), then `cases` (from a
diver to a block). `history` and `law_motion` do the same work for a user's own control law.
"""
