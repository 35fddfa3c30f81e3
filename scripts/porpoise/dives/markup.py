"""UDDF, and the XML of Subsurface, MacDive and libdivecomputer.

The four are so alike that one reader takes them all. Each has elements `dive`, and in those an
element `sample` or `waypoint` whose time and depth are attributes or children.
"""

import re
from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

import numpy as np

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

# The outermost element: of UDDF, Subsurface, MacDive or an old Subsurface, and libdivecomputer.
ROOTS = ("uddf", "divelog", "dives", "device")
DIVE_PARENTS = ("repetitiongroup", "dives", "trip", "device")  # a `dive` elsewhere is no dive
SAMPLE_TAGS = ("sample", "waypoint")
SAMPLE_CHILDREN = {"time": "time", "divetime": "time", "depth": "depth"}  # what each one gives
DRAWN_MODELS = ("manually added dive", "planned dive")  # Subsurface's names for no computer at all
MACDIVE_UNITS = {"metric": "m", "imperial": "ft"}

MOST_NESTED = 100  # elements within one another, which is far more than in any log
LONGEST_TEXT = 1000  # characters that are kept of an element, since only numbers and words are read
NOT_UNDERSTOOD = f"no dive was read: any samples that it has are in an unknown form. {CONVERT}"

# White space, declarations and comments, if the first element after them is a `dive`.
_BEFORE_A_DIVE = re.compile(r"(?>\s+|<\?.*?\?>|<!--.*?-->)*+(?=<dive[\s>])", re.DOTALL | re.I)
_BREATH_HOLD_MODE = re.compile(r"\s*(apn[oe]|free ?-?div)", re.IGNORECASE)


def read_xml(file: IO[str]) -> Iterator[Dive]:
    """The dives of an XML log, each soon after its end has been read."""
    reader = _ElementReader()
    parser = expat.ParserCreate()
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text
    parser.EntityDeclHandler = _refuse_entity

    block = file.read(MAX_XML_TOKEN).lstrip()
    # Older tools of libdivecomputer write one `dive` after another, with no element around them.
    # XML needs one, so they are given the `device` that newer tools write.
    prologue = _BEFORE_A_DIVE.match(block)
    lacks_root = prologue is not None
    if prologue:
        block = f"{prologue[0]}<device>{block[prologue.end() :]}"

    try:
        while block:
            position_before = parser.CurrentByteIndex
            parser.Parse(block)
            yield from reader.take_finished()
            block = file.read(MAX_XML_TOKEN)
            # Expat scans an unfinished token again with each block, which takes quadratic time.
            if block and parser.CurrentByteIndex == position_before:
                raise PastLimit(MAX_XML_TOKEN, "characters for one tag or comment of XML")
    except expat.ExpatError as error:
        raise InputError(f"the XML is damaged at line {error.lineno}") from None

    ending = "</device>" if lacks_root else ""
    try:
        parser.Parse(ending, True)  # True tells it that nothing follows
    except expat.ExpatError:
        raise InputError("the XML is cut short") from None
    if lacks_root and not reader.has_met_samples:
        raise other_xml("dive")  # other makers' XML starts with a `dive` too
    yield from reader.take_finished()


def _refuse_entity(*_: object) -> None:
    raise InputError("the XML declares entities, which no dive log needs and are not expanded")


def _means_breath_hold(mode: str) -> bool:
    return bool(_BREATH_HOLD_MODE.match(mode))


class _DiveElement:
    """What has been read of one element `dive`."""

    def __init__(self, may_have_samples: bool) -> None:
        # The samples of each computer. Only Subsurface has an element for a computer, so the first
        # takes the samples that are in none.
        self.computers = [Samples()]
        self.skipped = ""  # a reason not to use the dive, whatever its samples are
        self.may_have_samples = may_have_samples  # even if none can be read

    def add_computer(self, attributes: dict[str, str]) -> None:
        computer = Samples()
        if attributes.get("model") in DRAWN_MODELS:
            computer.is_drawn = True
            computer.note("its points are drawn, and not recorded")
        if _means_breath_hold(attributes.get("dctype", "")):
            computer.skipped = BREATH_HOLD  # not the dive: another may have been in scuba mode
        self.computers.append(computer)

    def finished(self) -> Dive:
        if self.skipped:
            return unusable(self.skipped)
        recorded = [computer.cleaned() for computer in self.computers if computer.has_any]
        if recorded:
            return _finest(recorded)
        if self.may_have_samples:
            return unusable(NOT_UNDERSTOOD)
        return Samples().cleaned()  # whose note says that there are no samples


class _ElementReader:
    """Gathers dives, as the parser calls `start`, `text` and `end` for each element."""

    def __init__(self) -> None:
        self.has_met_samples = False
        self._finished: list[Dive] = []
        self._macdive_units = ""  # the text of the log's element `units`, if it has one
        self._path: list[str] = []  # the names of the open elements, the outermost first
        self._text = ""  # since the latest start of an element
        self._dive = _DiveElement(may_have_samples=False)  # the latest that has started
        self._is_in_dive = False
        self._sample: dict[str, str] = {}  # the attributes and children of the latest sample

    def take_finished(self) -> list[Dive]:
        """The dives that have ended since the last call."""
        finished = self._finished
        self._finished = []
        return finished

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2].lower()  # without any namespace
        attributes = {key.lower(): value for key, value in attributes.items()}
        self._path.append(name)
        self._text = ""
        root = self._path[0]
        if root not in ROOTS:
            raise other_xml(root)
        if len(self._path) > MOST_NESTED:
            raise InputError(f"the XML is nested more than {MOST_NESTED} deep")

        if self._is_at_dive():
            # Many programs use the root `dives`, and some write their samples in other ways.
            self._dive = _DiveElement(may_have_samples=root == "dives")
            self._is_in_dive = True
            if attributes.get("invalid", "").lower() in ("1", "true"):
                self._dive.skipped = "skipped: its owner has marked it invalid"
        elif self._is_in_dive:
            self._start_in_dive(name, attributes)

    def text(self, text: str) -> None:
        self._text = (self._text + text)[:LONGEST_TEXT]

    def end(self, _tag: str) -> None:
        if self._path == ["dives", "units"]:
            self._macdive_units = self._text.strip().lower()
        elif self._is_at_dive():
            self._finished.append(self._dive.finished())
            self._dive.computers.clear()  # or a `dive` around this one would repeat its samples
            self._is_in_dive = False
        elif self._is_in_dive:
            self._end_in_dive()
        self._path.pop()

    def _is_at_dive(self) -> bool:
        return self._path[-1] == "dive" and self._path[-2] in DIVE_PARENTS

    def _start_in_dive(self, name: str, attributes: dict[str, str]) -> None:
        if name in SAMPLE_TAGS:
            self._sample = attributes
            self.has_met_samples = True
            self._dive.may_have_samples = True
        elif name == "divecomputer":
            self._dive.add_computer(attributes)
        elif name == "divemode" and _means_breath_hold(attributes.get("type", "")):
            self._dive.skipped = BREATH_HOLD

    def _end_in_dive(self) -> None:
        parent, name = self._path[-2:]
        if name in SAMPLE_TAGS:
            self._add_sample(self._dive.computers[-1])
        elif parent in SAMPLE_TAGS and name in SAMPLE_CHILDREN:
            self._sample[SAMPLE_CHILDREN[name]] = self._text
        else:
            gives_mode = name == "divemode" or (parent == "types" and name == "type")
            if gives_mode and _means_breath_hold(self._text):
                self._dive.skipped = BREATH_HOLD

    def _add_sample(self, samples: Samples) -> None:
        depth = self._sample.get("depth", "")
        if not depth.strip():  # it records something else, such as a temperature
            return
        try:
            size, unit = quantity(depth)
            seconds = _seconds(self._sample.get("time", ""))
            metres = size * METRES[unit or self._unit_of_bare_depth(samples)]
        except (ValueError, KeyError):  # no number, or an unknown unit
            samples.unreadable += 1
        else:
            samples.add(seconds, metres)

    def _unit_of_bare_depth(self, samples: Samples) -> str:
        """The unit of a depth that is written without one. The samples are told of any doubt."""
        if self._macdive_units in MACDIVE_UNITS:
            return MACDIVE_UNITS[self._macdive_units]
        if self._macdive_units:
            samples.skipped = "its element `units` is neither Metric nor Imperial"
        elif self._path[0] != "uddf":  # UDDF has SI units, but libdivecomputer may write feet
            samples.note("no unit of depth is given, so m is assumed")
        return "m"


def _seconds(time: str) -> float:
    if ":" in time:
        return clock(time)
    size, unit = quantity(time)
    return size * SECONDS[unit or "s"]


def _finest(records: list[Dive]) -> Dive:
    """Of several computers' records of one dive, the finest that has at least half of the dive.

    If two are sampled equally often, the one with more samples wins.
    """
    usable = [record for record in records if record.time.size]
    if not usable:
        return records[0]
    longest = max(np.ptp(record.time) for record in usable)
    long_enough = [record for record in usable if np.ptp(record.time) >= longest / 2]
    return min(long_enough, key=lambda record: (interval_of(record.time), -record.time.size))
