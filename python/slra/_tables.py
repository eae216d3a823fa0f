"""Tables for a reader, as rows of cells under a row of headings."""

import importlib
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

Table: TypeAlias = list[list[str]]


def from_text(text: str, channels: Sequence[Any]) -> tuple[Table, str]:
    """The library's table of modes with these names for its channels, and the lines below it."""
    lines = text.splitlines()
    notes = "".join(line + "\n" for line in lines if not line.startswith(" "))
    rows = [line for line in lines if line.startswith(" ")]
    if not rows:
        return [], notes
    ends = [0, *(heading.end() for heading in re.finditer(r"\S+", rows[0]))]
    table = [[row[first:end].strip() for first, end in pairwise(ends)] for row in rows]
    if "channel" in table[0]:
        column = table[0].index("channel")
        for cells in table[1:]:
            cells[column] = str(channels[int(cells[column]) - 1])
    return table, notes


def from_columns(columns: Mapping[str, Iterable[Any]]) -> Table:
    cells = [
        [name, *(f"{value:.{2 if name.endswith('error') else 7}g}" for value in column)]
        for name, column in columns.items()
    ]
    return [list(row) for row in zip(*cells, strict=True)] if len(cells[0]) > 1 else []


def optional_module(name: str, package: str, user: str) -> Any:
    """A module that only some methods need."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"{user} needs the package {package}, which is not installed") from error
