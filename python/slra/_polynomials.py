"""Polynomials, between the caller's forms and the library's order of coefficients."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from . import _arrays
from ._arrays import Array
from ._messages import Wording

WORDING = Wording(
    {
        "P": "polynomials",
        " of P": "",
        " (from the lowest power)": "",
        "the degree d": "the degree",
        "hini and gini are starts for one degree, and need the degree d": "start needs a degree",
        "hini": "start",
    }
)


def locate(_name: str, place: int) -> str:
    """Names a coefficient by its power, which is the same in either order."""
    return f"the one for x**{place}"


def coefficients(value: Any, name: str) -> Array:
    """Lowest power first."""
    if isinstance(value, Polynomial):
        is_plain = np.array_equal(value.domain, value.window)
        return _arrays.numbers((value if is_plain else value.convert()).coef, name)
    if hasattr(value, "basis_name"):
        raise ValueError(f"{name} must be a power series; use its convert(kind=Polynomial)")
    return np.atleast_1d(_arrays.numbers(value, name, most_dimensions=1))[::-1].copy()


class Polynomials:
    """The arguments of one call. Weights are in the order of their polynomial's coefficients."""

    def __init__(self, given: Sequence[Any], names: Sequence[str], weights: Any) -> None:
        if weights is None:
            weights = [None] * len(given)
        weights = list(weights) if np.iterable(weights) else []
        if len(weights) != len(given):
            raise ValueError(f"weights must have an entry for each of {len(given)} polynomials")
        self.coefficients = [coefficients(p, name) for p, name in zip(given, names, strict=True)]
        self.weights = [_weights_of(p, own) for p, own in zip(given, weights, strict=True)]
        self._model = next((p for p in given if isinstance(p, Polynomial)), None)

    def like_given(self, lowest_first: Array) -> Any:
        if self._model is None:
            return lowest_first[::-1]
        return Polynomial(lowest_first if lowest_first.size else [0], symbol=self._model.symbol)


def _weights_of(polynomial: Any, value: Any) -> Array | None:
    weights = _arrays.optional(value, "weights", most_dimensions=1)
    if weights is None or isinstance(polynomial, Polynomial):
        return weights
    return np.flip(weights).copy() if weights.ndim else weights


def tolerance(tol: float | None) -> float | None:
    return None if tol is None else _arrays.amount(tol, "tol", may_be_zero=True)
