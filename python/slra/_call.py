"""What all functions share: options, errors and warnings."""

import difflib
import inspect
import warnings
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, TypedDict

import numpy as np

from . import _core, _progress
from ._arrays import flag, optional
from ._messages import Locate, Wording


class Error(RuntimeError):
    """The arguments are valid, but the problem is infeasible, too large or beyond precision."""


class SlraWarning(UserWarning):
    """A result was returned, and there is a reason to doubt it."""


class Search(TypedDict, total=False):
    """The keywords that every fit takes.

    Attributes
    ----------
    progress : bool or callable
        True shows a bar. A callable receives a `Progress`, and may raise `StopIteration` to end
        the search with the best fit so far.
    starts : int
        How many starts to try. By default the size and the difficulty of the problem decide.
    maxiter : int
        The most iterations of each start; 500 by default.
    threads : int
        The most threads; by default the processor's, up to 8. Results do not depend on it.
    max_memory : float
        The workspace, in bytes, above which a problem is refused; 8 GiB by default.
    instruction_set : {"auto", "baseline", "avx2", "avx512"}
        The vector instructions of the tuned loops.
    """

    progress: bool | Callable[[_progress.Progress], object] | None
    starts: int | None
    maxiter: int | None
    threads: int | None
    max_memory: float | None
    instruction_set: str | None


_SEARCH_KEYWORDS = frozenset(Search.__annotations__)

# What users of other packages type, which no spelling would lead to the keyword and its advice.
_HABITS = {
    "sigma": ("weights", "pass weights=1 / sigma**2"),
    "w": ("weights", ""),
    "v": ("weights", ""),
    "fs": ("dt", "pass dt=1 / fs"),
    "x": ("t", ""),
    "p0": ("rank", "no start is needed"),
    "svd_rank": ("rank", ""),
    "order": ("rank", ""),
    "n": ("order", ""),
    "offset": ("trend", "pass trend=0 for an offset"),
    "callback": ("progress", ""),
    "verbose": ("progress", ""),
    "n_jobs": ("threads", ""),
}


def _unknown_keyword(function: Callable[..., Any], keyword: str) -> TypeError:
    known = {*inspect.signature(function).parameters, *_SEARCH_KEYWORDS} - {"search", "self"}
    nearest, advice = _HABITS.get(keyword, ("", ""))
    if nearest not in known:
        nearest, advice = difflib.get_close_matches(keyword, known, n=1, cutoff=0)[0], ""
    return TypeError(
        f"{function.__name__}() got an unexpected keyword argument {keyword!r}; "
        f"the nearest is {nearest!r}" + (advice and f" ({advice})")
    )


def options_of(
    function: Callable[..., Any], search: Mapping[str, Any], **own: Any
) -> dict[str, Any]:
    """The options that are set, by the library's names, as floats, strings and arrays."""
    for keyword in search:
        if keyword not in _SEARCH_KEYWORDS:
            raise _unknown_keyword(function, keyword)
    own.update(search)
    return {name: _option(name, value) for name, value in own.items() if value is not None}


def _option(name: str, value: Any) -> Any:
    if type(value) in (float, int):
        return float(value)
    if name == "trend" and isinstance(value, bool | np.bool_):  # False would fit an offset.
        raise ValueError(f"trend must be a degree, 0 for an offset or -1 for none, but is {value}")
    if isinstance(value, str) and "\0" in value:
        raise ValueError(f"{name} must not hold a null character")
    if name == "progress" or isinstance(value, str):
        return value
    if isinstance(value, Real | np.bool_):
        return float(value)
    return optional(value, name)


def call(wording: Wording, locate: Locate, function: Callable[..., Any], *arguments: Any) -> Any:
    """Runs a function of the extension, and raises its failure as Python's."""
    try:
        return function(*arguments)
    except _core.Failure as failure:
        status, message = failure.args
    kind = {"argument": ValueError, "outOfMemory": MemoryError}.get(status, Error)
    raise kind(wording(message, locate))


def solve(
    wording: Wording,
    locate: Locate,
    function: Callable[..., dict[str, Any]],
    *arguments: Any,
    options: dict[str, Any],
) -> dict[str, Any]:
    """The same for a search, called by a public function. Warns of what the result reports."""
    bar = None
    if (follow := options.pop("progress", None)) is not None:
        bar = _progress.Bar() if not callable(follow) and flag(follow, "progress") else None
        if bar or callable(follow):
            options["progress"] = _progress.callback(bar or follow)
    try:
        fields: dict[str, Any] = call(wording, locate, function, *arguments, options)
    finally:
        if bar:
            bar.close()
    fields["message"] = wording(fields["message"], locate)
    doubts = [wording(text, locate) for text in fields.get("warnings", ())]
    status = fields["status"]
    stopped_unasked = status in ("iteration limit", "stalled") and "maxiter" not in options
    if status == "inaccurate" or stopped_unasked or fields.get("rival") is not None:
        doubts.append(fields["message"])
    fields["warnings"] = tuple(doubts)
    for doubt in doubts:
        warnings.warn(doubt, SlraWarning, stacklevel=3)
    return fields
