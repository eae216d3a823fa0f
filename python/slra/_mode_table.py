"""What the modes of a signal and of a response share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _tables
from ._arrays import Array, by_channel, frozen, is_pandas
from ._result import Result

_COLUMNS = "frequency frequency_error decay decay_error damping power strength significance"


@dataclass(frozen=True, eq=False, repr=False)
class ModeTable(Result):
    """The fields are described in `Modes`."""

    frequency: Array
    frequency_error: Array
    decay: Array
    decay_error: Array
    damping: Array
    power: Array
    strength: Array
    significance: Array
    rank: int
    cost: float
    fitted: Array
    noise: float
    noise_filter: Array
    residual_is_white: bool
    ranks_tried: Array
    stabilization: Array
    _data: Array
    _labels: tuple[Any, ...] | None
    _text: str

    @property
    def residual(self) -> Array:
        """The data less the fit, with NaN in the gaps."""
        return frozen(self._data - self.fitted)

    @property
    def exponents(self) -> Array:
        """``-decay + 2j * pi * frequency`` of each mode, without conjugates."""
        return frozen(2j * np.pi * self.frequency - self.decay)

    def _channels(self) -> Sequence[Any]:
        shape = self._data.shape[1:]
        if len(shape) > 1:  # The first axis runs fastest, as in by_channel.
            return [place[::-1] for place in np.ndindex(shape[::-1])]
        return self._labels or range(shape[0] if shape else 1)

    def _table(self) -> _tables.Table:
        return _tables.from_text(self._text, self._channels())[0]

    def _summary(self) -> str:
        notes = _tables.from_text(self._text, self._channels())[1]
        return f"{notes}Rank {self.rank}, noise {self.noise:.3g}. {self.message}"

    def _frame(self, by_channels: Sequence[str]) -> Any:
        pandas = _tables.optional_module("pandas", "pandas", "to_frame()")
        channels = self._channels()
        columns = {name: getattr(self, name).repeat(len(channels)) for name in _COLUMNS.split()}
        columns |= {name: by_channel(getattr(self, name)).flatten() for name in by_channels}
        index = pandas.RangeIndex(len(self.frequency), name="mode")
        if self._data.ndim > 1:
            names = pandas.Index(channels, name="channel", tupleize_cols=False)
            index = pandas.MultiIndex.from_product([index, names])
        return pandas.DataFrame(columns, index=index)


def labels_of(data: Any) -> tuple[Any, ...] | None:
    """The columns of a DataFrame."""
    return tuple(data.columns) if is_pandas(data) and data.ndim == 2 else None
