"""A user's own control law: its definition, its compilation, its runs and its onset.

Each group here uses only those below it.

- `loading` reads a law from a file, and `definition` has the decorator that makes one.
- `solver` is what the rest of the library runs a law through.
- `onset` finds the critical delay, from a `scan` of the `growth` of small errors.
- `stepping` takes a run forward, and `comparing` checks it against the law's plain Python.
  Both call the law through `calling`.
- `compiling` turns the law into machine code, with all that it reads in its `namespace`.
- `faults` traces an error to the user's line, and `parameters` makes the law's argument ``p``.
"""
