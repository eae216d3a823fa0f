"""Multiple roots, and partial fractions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _arrays, _core, _tables
from ._arrays import Array, frozen, real_if_possible
from ._call import Search, options_of, solve
from ._polynomials import WORDING, Polynomials, locate, tolerance
from ._result import Result

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False, repr=False)
class Roots(Result):
    """The result of `roots`. It unpacks as ``roots, multiplicities``.

    Attributes
    ----------
    roots : ndarray
        The distinct ones, in the order of their real parts. The array is real if they all are.
    multiplicities : ndarray of int
    nearest : ndarray or Polynomial
        The polynomial that has these roots.
    distance : float
        From `p` to that one, not squared.
    condition : float
        While the multiplicities are held, no root moves by much more than this times the size of
        a small change of `p`.
    proven : bool
        Whether no polynomial within the tolerance has fewer distinct roots.
    rival : int or None
        Without `tol`, another number of distinct roots that the data allow. It gives a warning.

    It also has the fields of `Result`.
    """

    roots: Array
    multiplicities: Array
    nearest: Any
    distance: float
    condition: float
    proven: bool
    rival: int | None

    def __iter__(self) -> Iterator[Array]:
        return iter((self.roots, self.multiplicities))

    def _table(self) -> _tables.Table:
        return _tables.from_columns({"root": self.roots, "multiplicity": self.multiplicities})

    def _summary(self) -> str:
        return f"Distance {self.distance:.3g}. {self.message}"


@dataclass(frozen=True, eq=False, repr=False)
class Fractions(Result):
    """The result of `residue`. It unpacks as ``residues, poles, direct``, as SciPy's does::

        b(s) / a(s) = sum(residues / (s - poles)**powers) + direct(s)

    Attributes
    ----------
    residues, poles, powers : ndarray
        The smallest pole comes first, and a multiple one is repeated with its powers rising.
    direct : ndarray or Polynomial
        As an array, it is empty if the fraction is proper.
    cancelled : ndarray
        The common roots of `b` and `a`.
    distance : float
        From `b` and `a` to the polynomials that were expanded.
    condition : float
        Of the poles, as in `Roots`.
    error : float
        The greatest difference of the sum from b / a, over the greatest size of b / a, at points
        between the poles.
    rival : (int, int) or None
        Without `tol`, the numbers of poles and of distinct poles of a simpler expansion that the
        data allow. It gives a warning.

    It also has the fields of `Result`.
    """

    residues: Array
    poles: Array
    powers: Array
    direct: Any
    cancelled: Array
    distance: float
    condition: float
    error: float
    rival: tuple[int, int] | None

    def __iter__(self) -> Iterator[Any]:
        return iter((self.residues, self.poles, self.direct))

    def _table(self) -> _tables.Table:
        columns = {"residue": self.residues, "pole": self.poles, "power": self.powers}
        return _tables.from_columns(columns)

    def _summary(self) -> str:
        return f"Direct term {self.direct}, distance {self.distance:.3g}. {self.message}"


def roots(
    p: Any,
    *,
    tol: float | None = None,
    weights: ArrayLike | None = None,
    norm: Literal["absolute", "relative", "envelope"] | None = None,
    keep_degree: bool = False,
    **search: Unpack[Search],
) -> Roots:
    """Find the distinct roots of a polynomial, and their multiplicities.

    Where `numpy.roots` scatters a multiple root, this finds it to nearly full accuracy.

    Parameters
    ----------
    p : array_like or numpy.polynomial.Polynomial
        Real or complex. An array has the highest power first.
    tol : float, optional
        Find the fewest distinct roots of a polynomial within this distance. By default it allows
        for rounding errors alone.
    weights : array_like, optional
        Positive and finite, one for each coefficient.
    norm, keep_degree, **search
        As for `agcd`.

    Returns
    -------
    Roots

    Examples
    --------
    >>> z, m = slra.roots(np.poly([0.1, 0.1, 0.1, 0.1, 2, 2, -3]))
    >>> z.round(12), m
    (array([-3. ,  0.1,  2. ]), array([1, 4, 2]))
    """
    drop_zeros = not _arrays.flag(keep_degree, "keep_degree")
    options = options_of(roots, search, norm=norm, drop_zeros=drop_zeros)
    given = Polynomials([p], ["p"], [weights])
    arguments = given.coefficients[0], given.weights[0], tolerance(tol)
    fields = solve(WORDING, locate, _core.roots, *arguments, options=options)
    fields["roots"] = real_if_possible(fields["roots"])
    fields["nearest"] = given.like_given(fields["nearest"])
    return Roots(**fields)


def residue(
    b: Any,
    a: Any,
    *,
    tol: float | None = None,
    weights: Sequence[Any] | None = None,
    norm: Literal["absolute", "relative", "envelope"] | None = None,
    **search: Unpack[Search],
) -> Fractions:
    """Expand b / a in partial fractions, with multiple poles and cancellations.

    Parameters
    ----------
    b, a : array_like or numpy.polynomial.Polynomial
        Real or complex. An array has the highest power first.
    tol : float, optional
        Within this distance of the coefficients, find the fewest distinct roots of `a`, and cancel
        as many as possible. By default it allows for rounding errors alone. The `tol` of
        `scipy.signal.residue` is another thing, a distance between poles.
    weights : pair, optional
        Positive and finite weights for `b` and for `a`.
    norm, **search
        As for `agcd`.

    Returns
    -------
    Fractions

    Examples
    --------
    >>> r, p, k = slra.residue([1], np.poly([-1, -1, -2]))
    >>> r.round(9), p.round(9), k
    (array([-1.,  1.,  1.]), array([-1., -1., -2.]), array([], dtype=float64))
    """
    options = options_of(residue, search, norm=norm)
    given = Polynomials([b, a], ["b", "a"], weights)
    arguments = given.coefficients, given.weights, tolerance(tol)
    fields = solve(WORDING, locate, _core.residue, *arguments, options=options)
    rising = np.argsort(abs(fields["poles"]), kind="stable")
    for name in ("residues", "poles", "powers"):
        fields[name] = frozen(real_if_possible(fields[name])[rising])
    fields["cancelled"] = real_if_possible(fields["cancelled"])
    fields["direct"] = given.like_given(fields["direct"])
    return Fractions(**fields)
