"""The claims, and how they are read, compared and accepted. Start with `claim.py`."""
