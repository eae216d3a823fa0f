"""State-space models, to and from SciPy and python-control."""

from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, numbers
from ._call import call
from ._messages import Wording, subscripts
from ._tables import optional_module

_WORDING = Wording({})


def to_scipy(matrices: tuple[Array, ...], dt: float | None) -> Any:
    signal = optional_module("scipy.signal", "scipy", "to_scipy()")
    return signal.StateSpace(*map(np.array, matrices), **({"dt": dt} if dt else {}))


def to_control(matrices: tuple[Array, ...], dt: float | None) -> Any:
    control = optional_module("control", "control", "to_control()")
    if matrices[3].size == 0:
        raise ValueError("python-control needs a model with inputs")
    if any(matrix.imag.any() for matrix in matrices):
        raise ValueError("python-control has no complex models; use to_scipy()")
    return control.ss(*(np.array(matrix.real) for matrix in matrices), dt or 0)


def matrices_of(model: Any, name: str) -> list[Array]:
    """From a model of ours, of SciPy or of python-control, or from a tuple."""
    if getattr(model, "dt", 1) in (0, None):
        raise ValueError(f"{name} must be a model in discrete time")
    for letters in ("abcd", "ABCD"):
        if all(hasattr(model, letter) for letter in letters):
            model = [getattr(model, letter) for letter in letters]
    if not isinstance(model, tuple | list) or len(model) != 4:
        raise ValueError(f"{name} must be a state-space model or a tuple (a, b, c, d)")
    return [np.atleast_2d(numbers(matrix, name)) for matrix in model]


def frequency_response(
    matrices: tuple[Array, ...], e: Array | None, dt: float | None, f: Any, shape: tuple[int, ...]
) -> Array:
    """With the axes of `f`, and then those of `shape`."""
    own = numbers(f, "f", most_dimensions=32)
    values: Array = call(
        _WORDING,
        subscripts({"f": own}),
        _core.frequency_response,
        matrices,
        e,
        dt or 0.0,
        own.ravel(order="F"),
    )
    return values.reshape(own.shape + shape, order="F").copy()
