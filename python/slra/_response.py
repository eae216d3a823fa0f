"""Poles and residues of a frequency response."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _arrays, _core, _plots, _systems
from ._arrays import Array, by_channel, frozen, in_channels
from ._call import Search, options_of, solve
from ._messages import Wording, subscripts
from ._mode_table import ModeTable, labels_of
from ._times import SECONDS, Step

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

_WORDING = Wording({"slra_response fits": "minimal=False fits", "lower order": "lower rank"})


@dataclass(frozen=True, eq=False, repr=False)
class Response(ModeTable):
    """The result of `response`. It prints as a table, and is called to evaluate the fit.

    With ``s = 2j * pi * f``, each response is ``constant + slope * s`` plus, for each mode::

        residue / (s - exponent)**(power + 1)

    and the term of the conjugates if the mode is a pair. With `dt`, ``exp(s * dt)`` takes the
    place of `s`, and ``exp(exponent * dt)`` that of the exponent.

    Attributes
    ----------
    residue : ndarray
        The modes run along the first axis, and the responses along the others, as in `H`.
    poles : ndarray
        All `rank` of them, with the conjugates.
    constant, slope : ndarray
        One for each response.
    a, b, c, d, e : ndarray
        A real model with the transfer function ``c @ inv(s * e - a) @ b + d``. `e` is None, for
        the identity, unless there is a slope.
    dt : float or None
    f : ndarray
        The frequencies of the data.

    It also has the fields of `Modes` but for those of amplitude, phase and time.
    """

    residue: Array
    poles: Array
    constant: Array
    slope: Array
    a: Array
    b: Array
    c: Array
    d: Array
    e: Array | None
    dt: float | None
    f: Array

    def __call__(self, f: ArrayLike) -> Array:
        """The fit at any frequencies, with the axes of `f` and then those of the responses."""
        matrices = self.a, self.b, self.c, self.d
        return _systems.frequency_response(matrices, self.e, self.dt, f, self._data.shape[1:])

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each mode, or for each mode and response."""
        return self._frame(["residue"])

    def to_scipy(self) -> Any:
        """The model as a `scipy.signal.StateSpace`."""
        return _systems.to_scipy(self._proper_model(), self.dt)

    def to_control(self) -> Any:
        """The model as a `control.StateSpace`."""
        return _systems.to_control(self._proper_model(), self.dt)

    def _proper_model(self) -> tuple[Array, ...]:
        if self.e is not None:
            raise ValueError("a StateSpace cannot hold a slope; fit with trend=0, or use a to e")
        return self.a, self.b, self.c, self.d

    def plot(self, figure: FigureBase | None = None) -> list[Axes]:
        """Draw the magnitude and the phase of the first responses, with the fit and its error.

        It uses a new Matplotlib figure unless one is given, and returns the axes.
        """
        return _plots.plot_response(self, figure)


def _unpacked(H: Any) -> tuple[Any, Any, Any]:
    """The values, the frequencies and the sample time of an object that knows its frequencies."""
    if _arrays.is_pandas(H):
        return H, H.index, None
    if hasattr(H, "omega"):  # Of python-control, which called the values fresp before 0.10.2.
        values = np.moveaxis(H.frdata if hasattr(H, "frdata") else H.fresp, -1, 0)
        dt = float(H.dt) if H.dt else None
        return values[:, 0, 0] if values[0].size == 1 else values, H.omega / (2 * np.pi), dt
    if hasattr(H, "s") and hasattr(H, "f"):
        return H.s, H.f, None
    return H, None, None


def response(
    H: Any,
    f: ArrayLike | None = None,
    rank: int | None = None,
    *,
    weights: ArrayLike | Literal["relative"] | None = None,
    poles: Literal["stable", "free", "real"] | None = None,
    trend: int | None = None,
    band: ArrayLike | None = None,
    dt: Step | None = None,
    minimal: bool = False,
    **search: Unpack[Search],
) -> Response:
    """Fit a real rational model to a frequency response, with standard errors and with no start.

    Parameters
    ----------
    H : array_like, skrf.Network or control.FrequencyResponseData
        Of the shape (frequencies,), (frequencies, responses) or (frequencies, outputs, inputs).
        The responses share the poles. NaN and masked values are gaps.
    f : array_like, optional
        The frequencies, in cycles for each unit of time, at any spacing and in any order. They
        may be left out where `H` has them, as a pandas object has in its index.
    rank : int, optional
        The number of poles, of which a pair counts as two. By default the data choose it.
    weights : array_like or "relative", optional
        One for each frequency, response or entry of `H`. "relative" is ``1 / abs(H)**2``.
    poles : {"stable", "free", "real"}, optional
        Where the poles may lie. They are stable by default, and so are the real ones.
    trend : {0, 1, -1}, optional
        0, the default, fits the constant; 1 fits the slope too; -1 neither.
    band : (float, float), optional
        Fit only the data between these frequencies.
    dt : float, optional
        Fit a model in discrete time, with this time between samples.
    minimal : bool
        With several inputs and outputs, True keeps each residue to rank one, so that the model
        has only `rank` states. Its modes then have no errors.
    **search
        The keywords of `Search`, such as `progress` and `starts`.

    Returns
    -------
    Response

    Examples
    --------
    >>> f = np.linspace(0.1, 3, 100)
    >>> s = 2j * np.pi * f
    >>> fit = slra.response(1 / (s**2 + 2 * s + 101), f, rank=2)
    >>> fit.exponents.round(6)
    array([-1.+10.j])
    >>> (1 / fit([0, 5 / np.pi])).real.round(6)
    array([101.,   1.])
    """
    values, own_frequencies, own_dt = _unpacked(H)
    if f is None and own_frequencies is None:
        raise ValueError("f is needed, unless H is an object that has its frequencies")
    is_relative = isinstance(weights, str)
    if is_relative and weights != "relative":
        raise ValueError(f"weights must be numbers or 'relative', but is {weights!r:.60}")
    options = options_of(
        response,
        search,
        poles=poles,
        trend=trend,
        band=band,
        dt=own_dt if dt is None else SECONDS.step(dt),
        weighting="relative" if is_relative else None,
    )
    data = _arrays.numbers(values, "H", most_dimensions=3)
    frequencies = _arrays.numbers(own_frequencies if f is None else f, "f")
    if data.shape[:1] != (frequencies.size,):
        raise ValueError(
            f"H must have its {frequencies.size} frequencies along the first axis, "
            f"but has the shape {data.shape}"
        )
    own_weights = None if is_relative else _arrays.sample_weights(weights, data)
    is_full = own_weights is not None and own_weights.size == data.size
    fields = solve(
        _WORDING,
        subscripts({"H": data, "v": data if is_full else own_weights}),
        _core.response,
        by_channel(data),
        frequencies,
        own_weights,
        data.shape[2] if data.ndim == 3 else 1,
        None if rank is None else _arrays.size(rank, "rank"),
        _arrays.flag(minimal, "minimal"),
        options=options,
    )
    shape = data.shape[1:]
    for name in ("fitted", "residue"):
        fields[name] = in_channels(fields[name], shape)
    for name in ("constant", "slope"):
        fields[name] = fields[name].reshape(shape, order="F")
    if fields["e"].size == 0:
        fields["e"] = None
    return Response(
        **fields,
        dt=options.get("dt"),
        f=frozen(frequencies).ravel(),
        _data=frozen(data),
        _labels=labels_of(values),
    )
