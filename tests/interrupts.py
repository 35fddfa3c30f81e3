"""Ctrl-C, for the tests that send it."""

import signal
from contextlib import contextmanager


@contextmanager
def heeding_ctrl_c():
    """Let SIGINT interrupt this process, and those that it starts meanwhile.

    A script's background job ignores that signal, and its children inherit that.
    """
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
