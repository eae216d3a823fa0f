"""Frequencies, decays and amplitudes of a signal."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _arrays, _core, _plots
from ._arrays import Array, by_channel, frozen, in_channels
from ._call import Search, call, options_of, solve
from ._messages import Wording, subscripts
from ._mode_table import ModeTable, labels_of
from ._result import made
from ._times import SECONDS, Clock, Step, Unit, as_times, index_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

_WORDING = Wording({})
_BY_CHANNEL = ("amplitude", "amplitude_error", "phase", "phase_error")


@dataclass(frozen=True, eq=False, repr=False)
class Modes(ModeTable):
    """The result of `modes`. It prints as a table, and is called to evaluate the fit.

    With ``s = t - origin``, each channel is the sum over the modes of::

        amplitude * s**power * exp(-decay * s) * cos(2 * pi * frequency * s + phase)

    For complex data, ``exp(1j * ...)`` takes the place of the cosine.

    Attributes
    ----------
    frequency, decay : ndarray
        In cycles and nepers for each unit of time. The modes are sorted by frequency.
    amplitude, phase : ndarray
        The modes run along the first axis, and the channels along the others, as in `y`.
    frequency_error, decay_error, amplitude_error, phase_error : ndarray
        Standard errors, for the noise that the residual shows; 0 for what is held fixed.
    damping : ndarray
        The damping ratios.
    power : ndarray
        0, except for a trend or a repeated pole.
    strength : ndarray
        Each mode's root mean square over the data's.
    significance : ndarray
        How many standard deviations each mode stands above the noise.
    rank : int
        The number of exponentials, beside the trend and the known ones.
    fitted : ndarray
        Shaped like `y`, with the gaps filled. With `ambient` it is the fit of `correlations`.
    cost : float
        The weighted sum of squares of the residual.
    noise : float
        The standard deviation of a sample of weight 1.
    residual_is_white : bool
    noise_filter : ndarray
        The polynomial `a` for which ``scipy.signal.lfilter(a, 1, residual)`` is white.
    origin : float
        The time of the first sample. It is 0 for dates, which count from the first.
    ranks_tried, stabilization : ndarray
        If the data chose the rank: rows of rank, cost and criterion, and rows of rank, frequency
        and decay for each mode of those.
    correlations : ndarray
        With `ambient`, the autocorrelations of up to six channels, from lag 1.
    is_complex : bool
        Whether the data were complex.

    It also has the fields of `Result`.
    """

    amplitude: Array
    amplitude_error: Array
    phase: Array
    phase_error: Array
    origin: float
    correlations: Array
    is_complex: bool
    _sampling: Array | float
    _clock: Clock

    @property
    def times(self) -> Array:
        """The time of each sample, as a number."""
        if isinstance(self._sampling, np.ndarray):
            return self._sampling
        return frozen(np.arange(len(self._data)) * self._sampling)

    @property
    def residual(self) -> Array:
        """The data less the fit, with NaN in the gaps. With `ambient`, that of the correlations."""
        return frozen((self.correlations if self.correlations.size else self._data) - self.fitted)

    def __call__(self, t: ArrayLike, modes: ArrayLike | slice | None = None) -> Array:
        """The fit at any times.

        Parameters
        ----------
        t : array_like
            Times like those of the data: numbers, dates or durations.
        modes : int, slice, or array of ints or bools, optional
            The modes to sum, as an index of `frequency`. By default all.

        Returns
        -------
        ndarray
            With the axes of `t`, and then those of the channels.

        Examples
        --------
        >>> t = np.arange(50)
        >>> fit = slra.modes(3 + 0.9**t, 1, trend=0)
        >>> fit([0, 1000]).round(6)
        array([4., 3.])
        >>> fit([0, 1], modes=fit.decay > 0).round(6)
        array([1. , 0.9])
        """
        times = self._clock.read(as_times(t, "t"), "t", most_dimensions=32)
        index: Any = slice(None) if modes is None else modes
        rows = np.arange(len(self.frequency))[index].ravel()
        shape = times.shape + self._data.shape[1:]
        if rows.size == 0 or times.size == 0:
            return np.zeros(shape, complex if self.is_complex else float)
        table = (self.frequency, self.decay, self.power, self.amplitude, self.phase)
        columns = [np.asfortranarray(by_channel(column)[rows]) for column in table]
        since = times.ravel(order="F") - self.origin
        locate = subscripts({"t": times})
        values: Array = call(_WORDING, locate, _core.synthesize, columns, self.is_complex, since)
        return values.reshape(shape, order="F").copy()

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each mode, or for each mode and channel."""
        return self._frame(_BY_CHANNEL)

    def plot(self, figure: FigureBase | None = None) -> list[Axes]:
        """Draw the data with the fit, the residual, and the poles or the stabilization diagram.

        It uses a new Matplotlib figure unless one is given, and returns the axes.
        """
        return _plots.plot_modes(self, figure)


def _exponents(known: ArrayLike) -> Array | None:
    exponents = _arrays.numbers(known, "known", most_dimensions=1)
    return exponents if exponents.size else None


def modes(
    y: ArrayLike,
    rank: int | None = None,
    *,
    dt: Step | None = None,
    t: ArrayLike | None = None,
    unit: Unit = "s",
    weights: ArrayLike | None = None,
    poles: Literal["free", "stable", "undamped", "real"] | None = None,
    trend: int | None = None,
    known: ArrayLike | None = None,
    band: ArrayLike | None = None,
    max_frequency: float | None = None,
    noise: Literal["auto", "white", "coloured", "colored"] | None = None,
    noise_covariance: ArrayLike | None = None,
    ambient: bool | None = None,
    **search: Unpack[Search],
) -> Modes:
    """Fit a sum of damped oscillations and exponentials, with standard errors and with no start.

    Parameters
    ----------
    y : array_like
        Real or complex samples, along the first axis. Other axes are channels, which share the
        frequencies and decays. NaN and masked values are gaps.
    rank : int, optional
        The number of exponentials, of which a real oscillation takes two. By default the data
        choose it, together with a model of the noise.
    dt : float or timedelta, optional
        The time between samples.
    t : array_like, optional
        The time of each sample, at any spacing and in any order. With neither `dt` nor `t`, the
        times are the index of a pandas object, or else 0, 1, 2, ...
    unit : {"s", "W", "D", "h", "m", "ms", "us", "ns"}
        The unit of time, where times are dates or durations.
    weights : array_like, optional
        One for each sample, channel or entry of `y`; ``1 / sigma**2`` for known errors.
    poles : {"free", "stable", "undamped", "real"}, optional
        Where the poles may lie. "real" fits decays that do not oscillate.
    trend : int, optional
        The degree of a polynomial that is fitted along; 0 is an offset.
    known : array_like, optional
        Exponents ``-decay + 2j * pi * frequency`` that are held fixed. Like the trend, they do
        not count in the rank.
    band : (float, float), optional
        Fit and list only the modes between these frequencies.
    max_frequency : float, optional
        How high to look for frequencies.
    noise : {"auto", "white", "coloured"}, optional
        "white" is plain least squares, and "coloured" fits a model of the noise too. "auto" does
        that if no rank is given.
    noise_covariance : array_like, optional
        That of the samples of a channel, if it is known.
    ambient : bool, optional
        Whether `y` is a response to random forces. The modes are then fitted to its correlations.
    **search
        The keywords of `Search`, such as `progress` and `starts`.

    Returns
    -------
    Modes

    Examples
    --------
    >>> t = np.arange(1000) / 1000
    >>> y = np.exp(-3 * t) * np.cos(2 * np.pi * 50 * t) + 0.5 * np.sin(2 * np.pi * 57 * t)
    >>> fit = slra.modes(y + np.random.default_rng(1).normal(0, 0.1, 1000), dt=1e-3)
    >>> fit.rank, fit.frequency.round(1)
    (4, array([50., 57.]))

    Two decays and an offset:

    >>> fit = slra.modes(2 * np.exp(-5 * t) + np.exp(-40 * t) + 0.3, 2, t=t, trend=0)
    >>> fit.decay.round(3), fit.amplitude.round(3)
    (array([ 0.,  5., 40.]), array([0.3, 2. , 1. ]))
    """
    clock = SECONDS if unit == "s" else Clock(unit)
    options = options_of(
        modes,
        search,
        dt=None if dt is None else clock.step(dt),
        poles=poles,
        trend=trend,
        known=None if known is None else _exponents(known),
        band=band,
        max_frequency=max_frequency,
        noise=noise,
        noise_covariance=noise_covariance,
        ambient=ambient,
    )
    data = _arrays.samples(y, "y")
    times = as_times(t, "t") if t is not None else index_of(y) if dt is None else None
    if times is not None:
        clock = clock.started(times)
        times = frozen(clock.read(times, "t", most_dimensions=2))
        if times.size == 0 and data.size:
            raise ValueError("t must not be empty; leave it out, or pass None")
    own_weights = _arrays.sample_weights(weights, data)
    is_full = own_weights is not None and own_weights.size == data.size
    fields = solve(
        _WORDING,
        subscripts({"y": data, "v": data if is_full else own_weights}),
        _core.modes,
        by_channel(data),
        times,
        own_weights,
        None if rank is None else _arrays.size(rank, "rank"),
        options=options,
    )
    if data.ndim > 2:
        for name in _BY_CHANNEL if ambient else (*_BY_CHANNEL, "fitted"):
            fields[name] = in_channels(fields[name], data.shape[1:])
    sampling = options.get("dt", 1.0) if times is None else times.ravel()
    return made(
        Modes, fields, _data=frozen(data), _labels=labels_of(y), _sampling=sampling, _clock=clock
    )
