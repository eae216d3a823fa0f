"""What callers pass, as the arrays and numbers that the library takes."""

import operator
import sys
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def is_pandas(value: object) -> bool:
    """Whether this is a Series or a DataFrame. It never imports pandas."""
    pandas = None if type(value) is np.ndarray else sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.Series | pandas.DataFrame)


def numbers(value: Any, name: str, most_dimensions: int = 2) -> Array:
    """A new column-major array of float64 or complex128, with NaN for what is masked or missing."""
    array = value if type(value) is np.ndarray else _as_ndarray(value, name)
    if array.ndim > most_dimensions:
        most = "one dimension" if most_dimensions == 1 else f"{most_dimensions} dimensions"
        raise ValueError(f"{name} must have at most {most}, but has the shape {array.shape}")
    if array.dtype.kind == "O":
        return _from_objects(array, name)
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{name} must hold numbers, but has the dtype {array.dtype}")
    return array.astype(np.complex128 if array.dtype.kind == "c" else np.float64, order="F")


def optional(value: Any, name: str, most_dimensions: int = 2) -> Array | None:
    """The same for an argument that may be None. The library would take an empty one for None."""
    if value is None:
        return None
    array = numbers(value, name, most_dimensions)
    if array.size == 0:
        raise ValueError(f"{name} must not be empty; leave it out, or pass None")
    return array


def _as_ndarray(value: Any, name: str) -> Array:
    if value is None:
        raise ValueError(f"{name} must hold numbers, but is None")
    if is_pandas(value):
        array: Array = value.to_numpy()
        is_nullable = array.dtype.kind == "O"
        return np.where(value.isna().to_numpy(), np.nan, array) if is_nullable else array
    if isinstance(value, np.ma.MaskedArray) and value.dtype.kind in "biufcO":
        return np.where(np.ma.getmaskarray(value), np.nan, np.asarray(value))
    try:
        return np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} must be an array, but its parts differ in length") from None


def _from_objects(array: Array, name: str) -> Array:
    values = np.empty(array.shape, np.complex128, order="F")
    for place, item in np.ndenumerate(array):
        try:
            if isinstance(item, str | bytes):  # complex() would parse it.
                raise TypeError
            values[place] = np.nan if item is None else complex(item)
        except (TypeError, ValueError, OverflowError):
            where = entry_name(name, place)
            raise ValueError(f"{name} must hold numbers, but {where} is {item!r:.60}") from None
    return values if values.imag.any() else values.real.copy(order="F")


def entry_name(name: str, place: tuple[Any, ...]) -> str:
    return f"{name}[{', '.join(map(str, place))}]" if place else name


def samples(value: Any, name: str) -> Array:
    """An array with samples along its first axis, and channels along any others."""
    array = numbers(value, name, most_dimensions=32)
    if array.ndim == 0 or (len(array) == 1 and array.size > 1):
        raise ValueError(
            f"{name} must have its samples along the first axis, but has the shape {array.shape}"
        )
    return array


def by_channel(array: Array) -> Array:
    """With one axis for all channels."""
    if array.ndim <= 2:
        return array
    return array.reshape(len(array), int(np.prod(array.shape[1:])), order="F")


def in_channels(array: Array, shape: tuple[int, ...]) -> Array:
    """The inverse: the second axis becomes those of `shape`."""
    return array.reshape(len(array), *shape, order="F")


def sample_weights(value: Any, data: Array) -> Array | None:
    """Weights for each sample, or else ones that broadcast to the data, as a matrix like theirs."""
    weights = optional(value, "weights", most_dimensions=max(data.ndim, 2))
    if weights is None or data.ndim <= 2 or weights.shape == data.shape[:1]:
        return weights
    try:
        return by_channel(np.asfortranarray(np.broadcast_to(weights, data.shape)))
    except ValueError:
        raise ValueError(
            f"weights must have the shape {data.shape[:1]} or broadcast to {data.shape}, "
            f"but have the shape {weights.shape}"
        ) from None


def size(value: Any, name: str) -> int:
    """A count that fits the library's sizes. A whole float will do."""
    if type(value) is int and 0 <= value <= sys.maxsize:
        return value
    is_whole_float = isinstance(value, float | np.floating) and float(value).is_integer()
    try:
        count = int(value) if is_whole_float else operator.index(value)
    except TypeError:
        count = -1
    if isinstance(value, bool) or not 0 <= count <= sys.maxsize:
        raise ValueError(f"{name} must be a whole number, 0 or more, but is {value!r:.60}")
    return count


def amount(value: Any, name: str, *, may_be_zero: bool = False) -> float:
    """A real number above zero."""
    number = float(value) if isinstance(value, (float, Real)) else np.nan
    if not (number > 0 or (may_be_zero and number == 0)):
        rule = "0 or more" if may_be_zero else "above 0"
        raise ValueError(f"{name} must be one number, {rule}, but is {value!r:.60}")
    return number


def flag(value: Any, name: str) -> bool:
    if not (isinstance(value, int | np.bool_ | np.integer) and value in (0, 1)):
        raise ValueError(f"{name} must be True or False, but is {value!r:.60}")
    return bool(value)


def frozen(array: Array) -> Array:
    array.setflags(write=False)
    return array


def real_if_possible(array: Array) -> Array:
    return array if array.imag.any() else array.real
