"""UDDF, and the XML of Subsurface, MacDive and libdivecomputer, read as a stream."""

import re
from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

from porpoise.dives.kinds import other_xml
from porpoise.dives.profile import (
    BREATH_HOLD,
    CONVERT,
    Dive,
    PastLimit,
    Samples,
    interval_of,
    unusable,
)
from porpoise.dives.quantities import METRES, SECONDS, clock, quantity
from porpoise.errors import InputError
from porpoise.validation.limits import MAX_XML_TOKEN

MOST_NESTED = 100
DRAWN = ("manually added dive", "planned dive")
MACDIVE_UNITS = {"metric": "m", "imperial": "ft"}
NOT_UNDERSTOOD = f"no dive was read: any samples that it has are in an unknown form. {CONVERT}"
# Older tools of libdivecomputer write one `dive` after another, and are given its root `device`.
_BEFORE_A_DIVE = re.compile(r"(?>\s+|<\?.*?\?>|<!--.*?-->)*+(?=<dive[\s>])", re.DOTALL | re.I)
_APNEA = re.compile(r"\s*(apn[oe]|free ?-?div)", re.IGNORECASE)


def read_xml(file: IO[str]) -> Iterator[Dive]:
    reader, parser = _Reader(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = reader.text, _refuse_entity
    if rootless := _BEFORE_A_DIVE.match(block := file.read(MAX_XML_TOKEN).lstrip()):
        block = f"{rootless[0]}<device>{block[rootless.end() :]}"
    try:
        while block:
            before = parser.CurrentByteIndex
            parser.Parse(block)
            yield from reader.take()
            # Expat scans an unfinished token again with each block, which takes quadratic time.
            if (block := file.read(MAX_XML_TOKEN)) and parser.CurrentByteIndex == before:
                raise PastLimit(MAX_XML_TOKEN, "characters for one tag or comment of XML")
    except expat.ExpatError as error:
        raise InputError(f"the XML is damaged at line {error.lineno}") from None
    try:
        parser.Parse("</device>" if rootless else "", True)
    except expat.ExpatError:
        raise InputError("the XML is cut short") from None
    if rootless and not reader.has_samples:
        raise other_xml("dive")
    yield from reader.take()


def _refuse_entity(*_: object) -> None:
    raise InputError("the XML declares entities, which no dive log needs and are not expanded")


class _Reader:
    def __init__(self) -> None:
        self._path: list[str] = []
        self._computers: list[Samples] = []  # of the dive that is open, if any
        self._sample: dict[str, str] = {}  # the attributes and children of the sample that is open
        self._text = self._units = self._skipped = ""
        self.has_samples = self._may_have_samples = False
        self._done: list[Dive] = []

    def take(self) -> list[Dive]:
        done, self._done = self._done, []
        return done

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._path.append(name := tag.rpartition(":")[2].lower())
        self._text, attributes = "", {key.lower(): value for key, value in attributes.items()}
        if self._path[0] not in ("uddf", "divelog", "dives", "device"):
            raise other_xml(name)
        if len(self._path) > MOST_NESTED:
            raise InputError(f"the XML is nested more than {MOST_NESTED} deep")
        if self._is_dive():
            self._computers = [Samples()]  # only Subsurface has an element for each computer
            self._may_have_samples = self._path[0] == "dives"  # a root that many programs use
            invalid = attributes.get("invalid", "").lower() in ("1", "true")
            self._skipped = "skipped: its owner has marked it invalid" * invalid
        elif not self._computers:
            return
        elif name in ("sample", "waypoint"):
            self._sample, self._may_have_samples, self.has_samples = attributes, True, True
        elif name == "divecomputer":
            self._computers.append(Samples())
            if attributes.get("model") in DRAWN:
                self._computers[-1].is_drawn = True
                self._computers[-1].note("its points are drawn, and not recorded")
            if _APNEA.match(attributes.get("dctype", "")):  # another may have been in scuba mode
                self._computers[-1].skipped = BREATH_HOLD
        elif name == "divemode" and _APNEA.match(attributes.get("type", "")):
            self._skipped = BREATH_HOLD

    def text(self, text: str) -> None:
        self._text = (self._text + text)[:1000]

    def end(self, _: str) -> None:
        if self._is_dive():
            self._done.append(self._dive())
            self._computers = []
        elif self._path == ["dives", "units"]:
            self._units = self._text.strip().lower()
        elif self._computers:
            parent, name = self._path[-2:]
            if name in ("sample", "waypoint"):
                self._add_sample(self._computers[-1])
            elif parent in ("sample", "waypoint") and name in ("time", "divetime", "depth"):
                self._sample[name.removeprefix("dive")] = self._text
            elif (name == "divemode" or (parent, name) == ("types", "type")) and _APNEA.match(
                self._text
            ):
                self._skipped = BREATH_HOLD
        self._path.pop()

    def _is_dive(self) -> bool:
        parents = "repetitiongroup", "dives", "trip", "device"
        return self._path[-1] == "dive" and self._path[-2] in parents

    def _add_sample(self, samples: Samples) -> None:
        if not (depth := self._sample.get("depth", "")).strip():
            return
        try:
            size, unit = quantity(depth)
            time = self._sample.get("time", "")
            seconds, time_unit = (clock(time), "s") if ":" in time else quantity(time)
            point = seconds * SECONDS[time_unit or "s"], size * METRES[unit or self._unit(samples)]
        except (ValueError, KeyError):
            samples.unreadable += 1
        else:
            samples.add(*point)

    def _unit(self, samples: Samples) -> str:
        """Of a depth that has none. UDDF has SI units, but libdivecomputer may write feet."""
        if self._units and self._units not in MACDIVE_UNITS:
            samples.skipped = "its element `units` is neither Metric nor Imperial"
        elif not (self._units or self._path[0] == "uddf"):
            samples.note("no unit of depth is given, so m is assumed")
        return MACDIVE_UNITS.get(self._units, "m")

    def _dive(self) -> Dive:
        if self._skipped:
            return unusable(self._skipped)
        if recorded := [samples for samples in self._computers if samples.has_any]:
            return _finest([samples.cleaned() for samples in recorded])
        return unusable(NOT_UNDERSTOOD) if self._may_have_samples else Samples().cleaned()


def _finest(dives: list[Dive]) -> Dive:
    """The most finely sampled of the computers that recorded at least half of the dive."""
    if not (usable := [dive for dive in dives if dive.time.size]):
        return dives[0]
    spans = [dive.time[-1] - dive.time[0] for dive in usable]
    whole = [dive for dive, span in zip(usable, spans, strict=True) if span >= max(spans) / 2]
    return min(whole, key=lambda dive: (interval_of(dive.time), -dive.time.size))
