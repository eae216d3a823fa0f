"""The library's messages in Python's words: its names for the arguments, and indices from 0."""

import functools
import re
from collections.abc import Callable, Mapping
from typing import Literal, TypeAlias

import numpy as np

from ._arrays import Array, entry_name

#: Names an entry, given the library's name for its array and its place from 0, column by column.
Locate: TypeAlias = Callable[[str, int], str]

_SHARED_NAMES = {
    "the rank r": "the rank",
    "the order r": "the rank",
    "r": "rank",
    "v": "weights",
    "w": "weights",
    "Inf": "inf",
    "[low high]": "(low, high)",
    "slra_modes": "slra.modes",
    "slra_response": "slra.response",
    "the option ": "",
}

_OWN_ENTRY = re.compile(r"^(?P<before>(?P<name>.+?) must .*)its entry (?P<place>\d+)")
_NAMED_ENTRY = re.compile(r"(?P<before>)entry (?P<place>\d+) of (?P<name>known|H)\b")
_FIRST_GAP = re.compile(r"(?P<before>the first being )entry (?P<place>\d+)(?P<name>)")
_COUNTED = re.compile(
    r"\b(?:entry|channel|sample|experiment|polynomial|Input|response|but number) \d+"
    r"|\bentries (?:\d+ and \d+|\(\d+, \d+\) and \(\d+, \d+\))"
)
_DIGITS = re.compile(r"\d+")


class Wording:
    """Translates the messages of one kind of call. `names` are phrases that only it has."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self._names = {**_SHARED_NAMES, **names}
        phrases = [
            (r"\b" if phrase[0].isalpha() else "")
            + re.escape(phrase)
            + (r"\b" if phrase[-1].isalnum() else "")
            for phrase in sorted(self._names, key=len, reverse=True)
        ]
        # What the caller wrote comes back in quotes, and stays as it is.
        self._phrase = re.compile("|".join([*phrases, r"(?<!\w)'[^']*'"]))
        # Small fits end with the same few sentences, and the patterns would add 5% to their time.
        self._cached = functools.lru_cache(maxsize=256)(self._reworded)

    def __call__(self, message: str, locate: Locate) -> str:
        for pattern in (_OWN_ENTRY, _NAMED_ENTRY, _FIRST_GAP) if "entry" in message else ():
            message = pattern.sub(
                lambda own: own["before"] + locate(own["name"] or "p", int(own["place"]) - 1),
                message,
            )
        return self._cached(message)

    def _reworded(self, message: str) -> str:
        message = _COUNTED.sub(_from_zero, message)
        return self._phrase.sub(lambda found: self._names.get(found[0], found[0]), message)


def _from_zero(found: re.Match[str]) -> str:
    return _DIGITS.sub(lambda digits: str(int(digits[0]) - 1), found[0])


def subscripts(arrays: Mapping[str, Array | None], order: Literal["C", "F"] = "F") -> Locate:
    """Names entries as in `y[3, 1]`. An array that is not listed has one dimension."""

    def locate(name: str, place: int) -> str:
        array = arrays.get(name)
        if array is None or place >= array.size:
            return f"{name}[{place}]"
        return entry_name(name, np.unravel_index(place, array.shape, order) if array.ndim else ())

    return locate
