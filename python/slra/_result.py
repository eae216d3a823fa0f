"""What all results share."""

import html
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import numpy as np

from ._tables import Table


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """How a call ended. Results and their arrays are read-only, and can be pickled.

    Attributes
    ----------
    status : {"converged", "iteration limit", "stalled", "inaccurate", "cancelled"}
    message : str
        The same in sentences.
    warnings : tuple of str
        The text of each `SlraWarning` that the call gave.
    iterations : int
        Of the start that won.
    seconds : float
    accuracy : float
        The verified error of the fit, relative to the data; NaN if it was not measured.
    """

    status: Literal["converged", "iteration limit", "stalled", "inaccurate", "cancelled"]
    message: str
    warnings: tuple[str, ...]
    iterations: int
    seconds: float
    accuracy: float

    def _table(self) -> Table:
        return []

    def _summary(self) -> str:
        return self.message

    def __repr__(self) -> str:
        table = self._table()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = [
            "".join(cell.rjust(2 + width) for cell, width in zip(row, widths, strict=True)).rstrip()
            for row in table
        ]
        return "\n".join([*lines, self._summary()])

    def _repr_html_(self) -> str:
        rows = [
            "".join(f"<{tag}>{html.escape(cell).replace('+-', '±')}</{tag}>" for cell in row)
            for k, row in enumerate(self._table())
            for tag in ["td" if k else "th"]
        ]
        table = "".join(f"<tr>{row}</tr>" for row in rows)
        summary = html.escape(self._summary()).replace("\n", "<br>")
        return (table and f"<table>{table}</table>") + f"<p>{summary}</p>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            for part in value if isinstance(value, tuple) else [value]:
                if isinstance(part, np.ndarray):
                    part.setflags(write=False)
        self.__dict__.update(state)


_R = TypeVar("_R", bound=Result)


def made(kind: type[_R], fields: dict[str, Any], **more: Any) -> _R:
    """``kind(**fields, **more)``, in a tenth of the time that a frozen class takes for that."""
    result = object.__new__(kind)
    fields.update(more)
    object.__setattr__(result, "__dict__", fields)
    return result
