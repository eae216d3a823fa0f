"""Sample times: numbers, dates, durations, and the index of a pandas object."""

import datetime
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from ._arrays import Array, amount, is_pandas, numbers

Unit: TypeAlias = Literal["W", "D", "h", "m", "s", "ms", "us", "ns"]
Step: TypeAlias = "float | datetime.timedelta | np.timedelta64[Any]"

_UNITS = ("W", "D", "h", "m", "s", "ms", "us", "ns")


@dataclass(frozen=True)
class Clock:
    """Turns dates and durations into numbers of a unit. Dates count from the epoch."""

    unit: Unit = "s"
    epoch: Any = None

    def __post_init__(self) -> None:
        if self.unit not in _UNITS:
            raise ValueError(f"unit must be one of {', '.join(_UNITS)}, but is {self.unit!r}")

    def started(self, times: Array) -> "Clock":
        """With the earliest of these times as the epoch, if they are dates."""
        if times.dtype.kind != "M" or times.size == 0:
            return self
        return Clock(self.unit, np.fmin.reduce(times, axis=None))

    def read(self, times: Array, name: str, most_dimensions: int) -> Array:
        """The numbers for what `as_times` gave."""
        if times.dtype.kind == "M":
            if self.epoch is None:
                raise ValueError(f"{name} holds dates, but the times of the fit were numbers")
            times = times - self.epoch
        if times.dtype.kind == "m":
            times = times / np.timedelta64(1, self.unit)
        return numbers(times, name, most_dimensions)

    def step(self, dt: Any) -> float:
        if isinstance(dt, (datetime.timedelta, np.timedelta64)):
            dt = float(self.read(as_times(dt, "dt"), "dt", 0))
        return amount(dt[()] if isinstance(dt, np.ndarray) else dt, "dt")


SECONDS = Clock()


def as_times(value: Any, name: str) -> Array:
    """An array of datetime64, of timedelta64 or of numbers."""
    if type(value) is np.ndarray and value.dtype.kind == "f":
        return value
    value = value.array if is_pandas(value) and value.ndim == 1 else value
    if hasattr(value, "to_timestamp"):  # Periods of pandas.
        value = value.to_timestamp()
    if getattr(value, "tz", None) is not None and hasattr(value, "tz_convert"):
        value = value.tz_convert(None)
    array = np.asarray(value)
    if array.dtype.kind == "O" and array.size and isinstance(array.flat[0], datetime.date):
        array = np.array([_in_utc(date) for date in array.flat], "M8[us]").reshape(array.shape)
    elif array.dtype.kind == "O" and array.size and isinstance(array.flat[0], datetime.timedelta):
        array = array.astype("m8[us]")
    elif array.dtype.kind == "M" and np.datetime_data(array.dtype)[0] in ("Y", "M"):
        array = array.astype("M8[D]")  # Months and years have no one length.
    return array if array.dtype.kind in "mM" else numbers(value, name, most_dimensions=32)


def _in_utc(date: Any) -> Any:
    if getattr(date, "tzinfo", None) is None:
        return date
    return date.astimezone(datetime.timezone.utc).replace(tzinfo=None)


def index_of(value: Any) -> Array | None:
    """The index of a pandas object, as times."""
    if not is_pandas(value):
        return None
    try:
        return as_times(value.index, "the index")
    except ValueError:
        raise ValueError(
            f"the index must hold numbers, dates or durations, but begins with {value.index[0]!r}; "
            "convert it, or pass dt or an array"
        ) from None
