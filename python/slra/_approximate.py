"""Low-rank approximation with any structure."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _arrays, _core
from ._arrays import Array, frozen, optional
from ._call import Search, SlraWarning, options_of, solve
from ._messages import Wording, subscripts
from ._result import Result

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

_WORDING = Wording(
    {
        "indices tts": "indices",
        "tts": "indices",
        "the constant S0": "the constant",
        "S0": "constant",
        "Rini": "start",
        "S(ph)": "S(fitted)",
    }
)


@dataclass(frozen=True, eq=False, repr=False)
class Approximation(Result):
    """The result of `approximate`.

    Attributes
    ----------
    fitted : ndarray
        Shaped like `p`, with the gaps filled.
    cost : float
        Its weighted squared distance from `p`.
    poles : ndarray
        For one block row and a kernel of one row, the `z` such that `fitted` is a sum of terms
        ``z**t``. Otherwise empty.
    undetermined : ndarray of bool
        Shaped like `p`: the gaps that the data do not determine.
    covariance : ndarray
        If it was asked for, ``inv(J.T @ J)`` for the columns of X in the kernel ``[X, -I]``.
    kernel_is_rounded : bool
        Whether double precision cannot hold the kernel. The rest is still right.

    It also has the fields of `Result`.
    """

    fitted: Array
    cost: float
    poles: Array
    undetermined: Array
    covariance: Array
    kernel_is_rounded: bool
    _kernel: Array

    @property
    def kernel(self) -> Array:
        """The matrix with ``kernel @ S(fitted) == 0``; ``[X, -I]`` where that form exists."""
        if self.kernel_is_rounded:
            text = (
                "double precision cannot hold this kernel, so it does not give the fit; use poles"
            )
            warnings.warn(text, SlraWarning, stacklevel=2)
        return self._kernel

    def _summary(self) -> str:
        return f"Cost {self.cost:.7g}. {self.message}"


def _sizes(value: Any, name: str) -> list[int]:
    return [_arrays.size(own, name) for own in np.ravel(value).tolist()]


def _mosaic(data: Array, rank: int, m: Any, n: Any) -> tuple[list[int], list[int]]:
    heights = [rank + 1] if m is None else _sizes(m, "m")
    if n is not None or data.ndim < 2 or data.shape[1] == 1:
        return heights, [] if n is None else _sizes(n, "n")
    count, columns = data.shape
    if len(heights) not in (1, columns) or len(set(heights)) > 1 or heights[0] > count:
        raise ValueError(
            f"m must be one height up to {count}, or the same for each of the {columns} columns "
            f"of p, but is {heights}; for other mosaics, give n or a flat p"
        )
    return heights, [count - heights[0] + 1] * (columns // len(heights))


def _indices(value: Any, count: int) -> tuple[Sequence[int], list[int]]:
    """The shape, and the library's indices: column by column, and from 1."""
    indices = np.asarray(value)
    if indices.ndim != 2 or indices.dtype.kind not in "iu":
        raise ValueError("indices must be a matrix of integers")
    wrong = np.argwhere((indices < -1) | (indices >= count))
    if wrong.size:
        i, j = wrong[0]
        raise ValueError(
            f"indices must be from 0 to {count - 1}, or -1 for no entry of p, "
            f"but indices[{i}, {j}] is {indices[i, j]}"
        )
    return indices.shape, (indices.astype(np.intp) + 1).ravel(order="F").tolist()


def approximate(
    p: ArrayLike,
    rank: int,
    *,
    m: int | Sequence[int] | None = None,
    n: int | Sequence[int] | None = None,
    indices: ArrayLike | None = None,
    constant: ArrayLike | None = None,
    phi: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    poles: Literal["free", "stable", "undamped", "real"] | None = None,
    start: ArrayLike | None = None,
    psi: ArrayLike | None = None,
    R0: ArrayLike | None = None,
    method: str | None = None,
    coordinates: Literal["auto", "kernel", "modal", "factors"] | None = None,
    covariance: bool | None = None,
    **search: Unpack[Search],
) -> Approximation:
    """Find the nearest data whose structured matrix S has low rank.

    It minimizes ``sum(weights * abs(p - fitted)**2)`` subject to ``rank(S(fitted)) <= rank``. The
    minimum is local: the best of several starts.

    Parameters
    ----------
    p : array_like
        Real or complex. NaN and masked values are gaps.
    rank : int
    m, n : int or sequence of int, optional
        S is a mosaic of Hankel blocks with these heights and widths. Block (i, j) has its own
        ``m[i] + n[j] - 1`` entries of `p`, which holds the blocks (0, 0), (1, 0), ..., (0, 1), ...
        By default `m` is ``rank + 1``, and there is one block column. If `p` is a matrix, each
        column is a block: side by side for one height, and stacked for a height each.
    indices : array_like of int, optional
        In place of `m` and `n`, any affine structure: ``S = constant + p.flat[indices]``, where
        the index -1 stands for no entry of `p`.
    constant : array_like, optional
    phi : array_like, optional
        S becomes ``phi @ S``. It must have full row rank.
    weights : array_like, optional
        One for each block row, block or entry of `p`, or a positive semidefinite matrix. 0 is
        missing, and inf is fixed.
    poles : {"free", "stable", "undamped", "real"}, optional
        Where the poles of a signal may lie.
    start : array_like, optional
        A kernel to start from, in place of the search.
    psi, R0 : array_like, optional
        They confine the kernel to ``R0 + theta @ psi``.
    method, coordinates : str, optional
        The optimizer and what it varies, as the manual's page of options lists them.
    covariance : bool, optional
        True computes the covariance of the kernel.
    **search
        The keywords of `Search`, such as `progress` and `starts`.

    Returns
    -------
    Approximation

    Examples
    --------
    >>> slra.approximate([1, 2, 4, np.nan, 16, 32], 1).fitted.round(9)
    array([ 1.,  2.,  4.,  8., 16., 32.])

    The nearest singular symmetric matrix:

    >>> slra.approximate([2, 1, 2], 1, indices=[[0, 1], [1, 2]], weights=[1, 2, 1]).fitted.round(6)
    array([1.5, 1.5, 1.5])
    """
    kernels = {
        "Rini": optional(start, "start"),
        "psi": optional(psi, "psi"),
        "R0": optional(R0, "R0"),
    }
    options = options_of(
        approximate,
        search,
        poles=poles,
        method=method,
        coordinates=coordinates,
        covariance=covariance,
        **{name: np.atleast_2d(own) for name, own in kernels.items() if own is not None},
    )
    rank = _arrays.size(rank, "rank")
    data = _arrays.numbers(p, "p", most_dimensions=2 if indices is None else 32)
    order: Literal["C", "F"] = "F" if indices is None else "C"
    structure: tuple[Sequence[int], list[int], list[int] | None]
    if indices is None:
        if constant is not None:
            raise ValueError("constant needs indices")
        structure = *_mosaic(data, rank, m, n), None
    elif m is None and n is None:
        shape, flat = _indices(indices, data.size)
        structure = shape, [], flat
    else:
        raise ValueError("indices cannot be given with m or n: each describes the whole structure")
    own_weights = optional(weights, "weights", most_dimensions=max(data.ndim, 2))
    matrices = kernels | {"S0": optional(constant, "constant"), "phi": optional(phi, "phi")}
    like_data = {"p": data}
    if own_weights is not None and own_weights.shape == data.shape:
        like_data["w"], own_weights = own_weights, own_weights.ravel(order)
    elif own_weights is not None and own_weights.ndim > 2:
        raise ValueError(f"weights must have the shape {data.shape}, but has {own_weights.shape}")

    def locate(name: str, place: int) -> str:
        if name in like_data:
            return subscripts(like_data, order)(name, place)
        return subscripts(matrices | {"w": own_weights})(name, place)

    fields = solve(
        _WORDING,
        locate,
        _core.approximate,
        data.ravel(order),
        rank,
        *structure,
        matrices["S0"],
        matrices["phi"],
        own_weights,
        options=options,
    )
    undetermined = np.zeros(data.size, bool)
    undetermined[fields["undetermined"]] = True
    fields["undetermined"] = frozen(undetermined).reshape(data.shape, order=order)
    fields["fitted"] = fields["fitted"].reshape(data.shape, order=order)
    return Approximation(**fields)
