"""Following a long call."""

import sys
from collections.abc import Callable
from typing import NamedTuple


class Progress(NamedTuple):
    """What a ``progress`` callable receives, about once an iteration."""

    iterations: int
    """So far, of all starts together."""
    cost: float
    """The least so far. It is infinite until there is one."""
    seconds: float


def callback(follow: Callable[[Progress], object]) -> Callable[[int, float, float], bool]:
    """What the extension calls. It stops the search as SciPy's callbacks do, by StopIteration."""

    def should_stop(iterations: int, cost: float, seconds: float) -> bool:
        try:
            follow(Progress(iterations, cost, seconds))
        except StopIteration:
            return True
        return False

    return should_stop


class Bar:
    """One line of stderr. The length of a search is not known, so its mark goes round."""

    _WIDTH = 16
    _SECONDS_PER_FRAME = 0.1

    def __init__(self) -> None:
        self._frame = -1
        self._last: Progress | None = None

    def __call__(self, progress: Progress) -> None:
        self._last = progress
        frame = int(progress.seconds / self._SECONDS_PER_FRAME)
        if frame > self._frame:
            self._frame = frame
            self._draw(progress, ("=" * 3).rjust(3 + frame % (self._WIDTH - 2)), end="")

    def close(self) -> None:
        if self._last is not None:
            self._draw(self._last, "=" * self._WIDTH, end="\n")

    def _draw(self, progress: Progress, mark: str, end: str) -> None:
        iterations, cost, seconds = progress
        line = (
            f"[{mark:{self._WIDTH}}] {seconds:.1f} s, {iterations} iterations, cost {cost:<12.6g}"
        )
        print("\r" + line, end=end, file=sys.stderr, flush=True)
