"""Approximate common divisors."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _arrays, _core, _plots, _tables
from ._arrays import Array
from ._call import Search, options_of, solve
from ._polynomials import WORDING, Polynomials, coefficients, locate, tolerance
from ._result import Result

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False, repr=False)
class Divisor(Result):
    """The result of `agcd`. Polynomials are arrays, or `Polynomial` objects if one was given.

    Attributes
    ----------
    divisor
        It is monic, or has unit norm if its leading coefficient vanishes.
    degree : int
    quotients, nearest : tuple
        One for each polynomial. Each of `nearest` is its quotient times the divisor.
    distance : float
        From the polynomials to `nearest`, not squared.
    lower_bound : float
        No polynomials with such a divisor are nearer than this.
    proven : bool
        If no degree was given, whether the bound rules out every higher one.
    rival : int or None
        With neither a degree nor `tol`, another degree that the data allow. It gives a warning.

    It also has the fields of `Result`.
    """

    divisor: Any
    degree: int
    quotients: tuple[Any, ...]
    nearest: tuple[Any, ...]
    distance: float
    lower_bound: float
    proven: bool
    rival: int | None

    def _summary(self) -> str:
        return f"{self.divisor}\nDegree {self.degree}, distance {self.distance:.3g}. {self.message}"


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Result):
    """The result of `agcd_profile`.

    Attributes
    ----------
    distance, lower_bound : ndarray
        The true distance to a divisor of degree `d` or more lies between their entries `d`.

    It also has the fields of `Result`.
    """

    distance: Array
    lower_bound: Array

    def _table(self) -> _tables.Table:
        degrees = range(len(self.distance))
        return _tables.from_columns(
            {"degree": degrees, "distance": self.distance, "lower_bound": self.lower_bound}
        )

    def plot(self, figure: FigureBase | None = None) -> list[Axes]:
        """Draw both against the degree, in a new Matplotlib figure unless one is given."""
        return _plots.plot_profile(self.distance, self.lower_bound, figure)


def _tuple_of(polynomials: Iterable[Any], weights: Any) -> Polynomials:
    given = list(polynomials) if np.iterable(polynomials) else []
    if len(given) < 2 or all(np.isscalar(p) for p in given):
        raise ValueError("polynomials must be a list of two or more polynomials, as in [p, q]")
    return Polynomials(given, [f"polynomial {k}" for k in range(len(given))], weights)


def agcd(
    polynomials: Iterable[Any],
    degree: int | None = None,
    *,
    tol: float | None = None,
    weights: Sequence[Any] | None = None,
    norm: Literal["absolute", "relative", "envelope"] | None = None,
    exact_degree: bool | None = None,
    keep_degree: bool = False,
    form: Literal["auto", "divisor", "quotients", "sylvester"] | None = None,
    start: Any = None,
    **search: Unpack[Search],
) -> Divisor:
    """Find the greatest common divisor of polynomials whose coefficients are inexact.

    With neither `degree` nor `tol`, it allows for rounding errors alone.

    Parameters
    ----------
    polynomials : sequence of array_like or of numpy.polynomial.Polynomial
        Two or more, real or complex. Arrays have the highest power first, as for `numpy.roots`.
        NaN is a missing coefficient.
    degree : int, optional
        Find the nearest polynomials with a divisor of this degree or, for real data and an odd
        degree, of the next if that is nearer.
    tol : float, optional
        Find the highest degree within this distance.
    weights : sequence, optional
        For each polynomial None, one weight, or one for each coefficient. 0 is missing, and inf
        is fixed.
    norm : {"absolute", "relative", "envelope"}, optional
        The measure of distance. These are the defaults with `degree`, with `tol` and with neither.
    exact_degree : bool, optional
        True never returns a higher degree.
    keep_degree : bool
        True keeps leading zeros, as roots at infinity.
    form : {"auto", "divisor", "quotients", "sylvester"}, optional
        What the optimizer varies.
    start : polynomial or {"subresultant", "full-subresultant", "pencil", "roots"}, optional
        A divisor to start from, or the kind of start.
    **search
        The keywords of `Search`, such as `progress` and `starts`.

    Returns
    -------
    Divisor

    Examples
    --------
    >>> slra.agcd([np.poly([1, 2, 3]), np.poly([2, 3, 4, 5])]).divisor.round(9)
    array([ 1., -5.,  6.])
    >>> slra.agcd([np.poly([1, 2, 3]), np.poly([2.0001, 3, -4, 5])], tol=1e-4).degree
    2
    """
    is_named = start is None or isinstance(start, str)
    options = options_of(
        agcd,
        search,
        norm=norm,
        exact_degree=exact_degree,
        drop_zeros=not _arrays.flag(keep_degree, "keep_degree"),
        form=form,
        start=start if is_named else None,
        hini=None if is_named else coefficients(start, "start"),
    )
    if degree is not None and tol is not None:
        raise ValueError("degree and tol cannot both be given: tol is for finding the degree")
    given = _tuple_of(polynomials, weights)
    fields = solve(
        WORDING,
        locate,
        _core.agcd,
        given.coefficients,
        given.weights,
        None if degree is None else _arrays.size(degree, "degree"),
        tolerance(tol),
        options=options,
    )
    fields["divisor"] = given.like_given(fields["divisor"])
    for name in ("quotients", "nearest"):
        fields[name] = tuple(map(given.like_given, fields[name]))
    return Divisor(**fields)


def agcd_profile(
    polynomials: Iterable[Any],
    *,
    weights: Sequence[Any] | None = None,
    norm: Literal["absolute", "relative", "envelope"] | None = None,
    keep_degree: bool = False,
    **search: Unpack[Search],
) -> Profile:
    """Find the distance to a common divisor at every degree. The arguments are those of `agcd`.

    The distance never falls, and a jump marks the degree that the data support.

    Examples
    --------
    >>> profile = slra.agcd_profile([np.poly([1, 2, 3]), np.poly([1.001, 2.001, -6])])
    >>> profile.distance < 0.01
    array([ True,  True,  True, False])
    """
    drop_zeros = not _arrays.flag(keep_degree, "keep_degree")
    options = options_of(agcd_profile, search, norm=norm, drop_zeros=drop_zeros)
    given = _tuple_of(polynomials, weights)
    return Profile(
        **solve(
            WORDING, locate, _core.agcd_profile, given.coefficients, given.weights, options=options
        )
    )
