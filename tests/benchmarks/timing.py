"""Medians, and their ratios in words."""

from statistics import median
from time import perf_counter


def timed(work):
    start = perf_counter()
    work()
    return perf_counter() - start


def medians(repeats, *measures):
    """The measures take turns, so that a change in the machine's load touches all alike."""
    rounds = [[measure() for measure in measures] for _ in range(repeats)]
    return map(median, zip(*rounds, strict=True))


def seconds(time):
    unit, scale = ("s", 1) if time >= 0.1 else ("ms", 1e3) if time >= 1e-4 else ("us", 1e6)
    return f"{time * scale:.3g} {unit}"


def verdict(what, value, target, met):
    return f"{what:<50}{value:<44}{target:<16}{'met' if met else 'MISSED'}"


def at_most(limit, what, ours, beside):
    value = f"{seconds(ours)} / {seconds(beside)} = {ours / beside:.3g} times"
    return verdict(what, value, f"at most {limit}", ours <= limit * beside)


def faster(factor, what, ours, beside):
    value = f"{seconds(beside)} / {seconds(ours)} = {beside / ours:.3g} times faster"
    return verdict(what, value, f"at least {factor}", beside >= factor * ours)
