# The extension that python/binding/module.cpp defines.
from collections.abc import Sequence
from typing import Any, TypeAlias

from ._arrays import Array

_Dict: TypeAlias = dict[str, Any]
_Arrays: TypeAlias = Sequence[Array | None]

version: str

class Failure(Exception): ...

def modes(
    y: Array, t: Array | None, weights: Array | None, rank: int | None, options: _Dict, /
) -> _Dict: ...
def synthesize(columns: _Arrays, is_complex: bool, t: Array, /) -> Array: ...
def response(
    h: Array,
    f: Array,
    weights: Array | None,
    inputs: int,
    rank: int | None,
    is_minimal: bool,
    options: _Dict,
    /,
) -> _Dict: ...
def ident(
    experiments: list[_Arrays], inputs: int, start: _Arrays | None, options: _Dict, /
) -> _Dict: ...
def misfit(experiments: list[_Arrays], model: _Arrays, options: _Dict, /) -> _Dict: ...
def simulate(model: _Arrays, u: Array, x0: Array | None, /) -> Array: ...
def frequency_response(model: _Arrays, e: Array | None, dt: float, f: Array, /) -> Array: ...
def agcd(
    polynomials: _Arrays, weights: _Arrays, degree: int | None, tol: float | None, options: _Dict, /
) -> _Dict: ...
def agcd_profile(polynomials: _Arrays, weights: _Arrays, options: _Dict, /) -> _Dict: ...
def roots(p: Array, weights: Array | None, tol: float | None, options: _Dict, /) -> _Dict: ...
def residue(
    polynomials: _Arrays, weights: _Arrays, tol: float | None, options: _Dict, /
) -> _Dict: ...
def approximate(
    p: Array,
    rank: int,
    sizes: Sequence[int],
    widths: Sequence[int],
    indices: Sequence[int] | None,
    constant: Array | None,
    phi: Array | None,
    weights: Array | None,
    options: _Dict,
    /,
) -> _Dict: ...
