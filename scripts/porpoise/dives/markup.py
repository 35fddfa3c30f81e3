"""UDDF and Subsurface XML, read as a stream."""

from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

from porpoise.dives.profile import CONVERT, Dive, Samples, interval_of
from porpoise.dives.quantities import METRES, SECONDS, clock, quantity
from porpoise.errors import InputError

BLOCK = 2**20  # characters
MOST_NESTED = 100
DRAWN = ("manually added dive", "planned dive")


def read_xml(file: IO[str]) -> Iterator[Dive]:
    reader, parser = _Reader(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = reader.text, _refuse_entity
    try:
        block = file.read(BLOCK).lstrip()
        while block:
            parser.Parse(block)
            yield from reader.take()
            block = file.read(BLOCK)
    except expat.ExpatError as error:
        raise InputError(f"the XML is damaged at line {error.lineno}") from None
    try:
        parser.Parse("", True)
    except expat.ExpatError:
        raise InputError("the XML is cut short") from None
    yield from reader.take()


def _refuse_entity(*_: object) -> None:
    raise InputError("the XML declares entities, which no dive log needs and are not expanded")


class _Reader:
    def __init__(self) -> None:
        self._path: list[str] = []
        self._computers: list[Samples] = []  # of the dive that is open, if any
        self._waypoint: dict[str, str] = {}
        self._done: list[Dive] = []

    def take(self) -> list[Dive]:
        done, self._done = self._done, []
        return done

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._path.append(name := tag.rpartition(":")[2])
        if self._path[0] not in ("uddf", "divelog", "dives"):
            raise InputError(f"this XML is neither UDDF nor Subsurface's. {CONVERT}")
        if len(self._path) > MOST_NESTED:
            raise InputError(f"the XML is nested more than {MOST_NESTED} deep")
        if self._is_dive():
            self._computers = [Samples()]  # old Subsurface files, like UDDF, have no such element
        elif not self._computers:
            return
        elif name == "sample" and "depth" in attributes:
            _add_sample(self._computers[-1], attributes.get("time", ""), attributes["depth"])
        elif name == "waypoint":
            self._waypoint = {}
        elif name == "divecomputer":
            self._computers.append(Samples())
            if attributes.get("model") in DRAWN:
                self._computers[-1].note("its points are drawn, and not recorded")

    def text(self, text: str) -> None:
        if self._path[-2:] in (["waypoint", "depth"], ["waypoint", "divetime"]):
            self._waypoint[self._path[-1]] = (self._waypoint.get(self._path[-1], "") + text)[:1000]

    def end(self, _: str) -> None:
        if self._is_dive():
            self._done.append(_finest(self._computers))
            self._computers = []
        elif self._path[-1] == "waypoint" and self._computers:
            time, depth = (self._waypoint.get(name, "") for name in ("divetime", "depth"))
            if depth.strip():
                _add_sample(self._computers[-1], f"{time} s", f"{depth} m")  # UDDF has SI units
        self._path.pop()

    def _is_dive(self) -> bool:
        return self._path[-1] == "dive" and self._path[-2] in ("repetitiongroup", "dives", "trip")


def _add_sample(samples: Samples, time: str, depth: str) -> None:
    try:
        size, unit = quantity(depth)
        seconds, time_unit = (clock(time), "s") if ":" in time else quantity(time)
        point = seconds * SECONDS[time_unit], size * METRES[unit]
    except (ValueError, KeyError):
        samples.unreadable += 1
    else:
        samples.add(*point)


def _finest(computers: list[Samples]) -> Dive:
    """The most finely sampled of those that recorded at least half of the dive."""
    dives = [samples.cleaned() for samples in computers if samples.time or samples.unreadable]
    if not (usable := [dive for dive in dives if dive.time.size]):
        return dives[0] if dives else Samples().cleaned()
    spans = [dive.time[-1] - dive.time[0] for dive in usable]
    whole = [dive for dive, span in zip(usable, spans, strict=True) if span >= max(spans) / 2]
    return min(whole, key=lambda dive: (interval_of(dive.time), -dive.time.size))
