"""The claims: the values that results must have, and how they are compared and accepted."""
