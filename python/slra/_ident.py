"""A linear system from its inputs and outputs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _arrays, _core, _plots, _systems, _tables
from ._arrays import Array
from ._call import Search, call, options_of, solve
from ._experiments import Experiments
from ._messages import Wording, subscripts
from ._result import Result
from ._times import SECONDS, Step

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

_WORDING = Wording(
    {
        "w": "the data",
        " (w has a row for each sample)": "",
        "wini = 0": "initial = 'rest'",
        "wini": "initial",
        "no exct or wini, and coordinates other than 'kernel'": "and no infinite weights",
        "feedthrough = 0": "feedthrough = False",
        "sys0": "start",
        "sys": "the model",
        "m = ": "",
        "the lag ell or the order n": "an order",
        "; set ss = 0 for its kernel": "",
    }
)
_COLUMNS = ("frequency", "frequency_error", "decay", "decay_error", "damping", "damping_error")


def _percentages(values: Array) -> str:
    return ", ".join(f"{value:.1f}%" for value in values)


@dataclass(frozen=True, eq=False, repr=False)
class Trajectories(Result):
    """What a model and its validation share. The fields are described in `Model`."""

    cost: float
    fit: Array
    fitted: Any
    fitted_inputs: Any
    initial_state: Any
    offset: Array
    dt: float
    _data: Any

    def plot(self, figure: FigureBase | None = None) -> list[Axes]:
        """Draw the first outputs with the model's, one experiment after the other.

        It uses a new Matplotlib figure unless one is given, and returns the axes.
        """
        return _plots.plot_outputs(self._data, self.fitted, self.dt, self.fit, figure)


@dataclass(frozen=True, eq=False, repr=False)
class Validation(Trajectories):
    """The result of `Model.validate`.

    Attributes
    ----------
    simulation_fit : ndarray
        The figure to judge a model by: the percentage of each output that it explains on the last
        four fifths of the record, simulated from the state that the first fifth gives.
    cost, fit, fitted, fitted_inputs, initial_state, offset
        As in `Model`, for the trajectory of the model that is nearest to the whole record.
    """

    simulation_fit: Array

    def _summary(self) -> str:
        return (
            f"Fit in simulation {_percentages(self.simulation_fit)}; "
            f"from the best initial state {_percentages(self.fit)}."
        )


@dataclass(frozen=True, eq=False, repr=False)
class Model(Trajectories):
    """The result of `ident`::

        x[k + 1] = a @ x[k] + b @ u[k]
        y[k] = c @ x[k] + d @ u[k] + offset

    Attributes
    ----------
    a, b, c, d : ndarray
    dt : float
    offset : ndarray
        The constant in each output. It is empty unless one was fitted.
    order : int
    poles : ndarray
        The eigenvalues of `a`. Like the order, they leave out the states of the dead times.
    delay : ndarray
        The samples of dead time of each input.
    frequency, decay, damping, frequency_error, decay_error, damping_error : ndarray
        Each real pole and each pair as a mode, in the units of `dt`, with standard errors.
    fitted, fitted_inputs, initial_state : ndarray, or a tuple with one for each experiment
        The trajectory of the model that is nearest to the data, shaped like `y` and `u`.
    cost : float
        Its weighted squared distance from the data.
    fit : ndarray
        ``100 * (1 - norm(y - fitted) / norm(y - mean(y)))`` for each output.
    validation : ndarray
        If the data chose the order, the same in simulating samples that were held out.
    orders_tried : ndarray
        If the data chose the order, rows of order, cost and criterion.
    noise_filter : ndarray
        The polynomial that whitens the noise.

    It also has the fields of `Result`.
    """

    a: Array
    b: Array
    c: Array
    d: Array
    order: int
    poles: Array
    delay: Array
    frequency: Array
    frequency_error: Array
    decay: Array
    decay_error: Array
    damping: Array
    damping_error: Array
    validation: Array
    orders_tried: Array
    noise_filter: Array

    def _matrices(self) -> tuple[Array, ...]:
        return self.a, self.b, self.c, self.d

    def _shapes(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Of one sample of the outputs and of the inputs, as the data had them."""
        y, u = self.fitted, self.fitted_inputs
        return (
            (y[0].shape[1:], u[0].shape[1:]) if isinstance(y, tuple) else (y.shape[1:], u.shape[1:])
        )

    def simulate(self, u: ArrayLike, x0: ArrayLike | None = None) -> Array:
        """The outputs for these inputs, with the offset.

        Parameters
        ----------
        u : array_like or int
            Samples along the first axis; for a model with no inputs, their number.
        x0 : array_like, optional
            The initial state, such as `initial_state`. By default the system is at rest.

        Examples
        --------
        >>> u = np.random.default_rng(1).normal(size=100)
        >>> model = slra.ident(u, np.convolve(u, 0.5 ** np.arange(100))[:100], order=1)
        >>> model.simulate([1, 0, 0]).round(6)
        array([1.  , 0.5 , 0.25])
        """
        is_count = self.b.shape[1] == 0 and np.ndim(u) == 0
        inputs = np.empty((_arrays.size(u, "u"), 0)) if is_count else _arrays.numbers(u, "u")
        state = None if x0 is None else _arrays.numbers(x0, "x0")
        locate = subscripts({"u": inputs, "x0": state})
        y: Array = call(_WORDING, locate, _core.simulate, self._matrices(), inputs, state)
        return _arrays.in_channels(y + (self.offset if self.offset.size else 0), self._shapes()[0])

    def frequency_response(self, f: ArrayLike) -> Array:
        """The transfer function at frequencies in cycles for each unit of time.

        It has the axes of `f`, and then one each for the outputs and the inputs where the data
        had one.
        """
        outputs, inputs = self._shapes()
        return _systems.frequency_response(self._matrices(), None, self.dt, f, outputs + inputs)

    def validate(
        self,
        u: ArrayLike | None,
        y: ArrayLike,
        *,
        initial: Literal["free", "rest", "steady"] = "free",
        noisy_inputs: bool = False,
        weights: ArrayLike | None = None,
        experiments: bool = False,
        **search: Unpack[Search],
    ) -> Validation:
        """Judge the model on other data. The arguments are those of `ident`.

        If the model has an offset, these data get their own.

        Examples
        --------
        >>> u = np.random.default_rng(1).normal(size=200)
        >>> y = np.convolve(u, 0.5 ** np.arange(200))[:200]
        >>> slra.ident(u[:100], y[:100], order=1).validate(u[100:], y[100:])
        Fit in simulation 100.0%; from the best initial state 100.0%.
        """
        data = Experiments(u, y, weights, initial, _arrays.flag(experiments, "experiments"))
        if (data.outputs, data.inputs) != self.d.shape:
            raise ValueError(
                f"u and y must have {self.d.shape[1]} and {self.d.shape[0]} columns for this "
                f"model, but have {data.inputs} and {data.outputs}"
            )
        options = options_of(
            self.validate,
            search,
            exact_variables=data.exact_variables(noisy_inputs),
            initial="steady" if initial == "steady" else None,
            trend=0 if self.offset.size else None,
        )
        fields = solve(
            _WORDING, data.locate, _core.misfit, data.arrays, self._matrices(), options=options
        )
        data.split(fields)
        return Validation(**fields, dt=self.dt)

    def to_scipy(self) -> Any:
        """The model as a `scipy.signal.StateSpace`, which leaves out the offset."""
        return _systems.to_scipy(self._matrices(), self.dt)

    def to_control(self) -> Any:
        """The model as a `control.StateSpace`, which leaves out the offset."""
        return _systems.to_control(self._matrices(), self.dt)

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each mode."""
        pandas = _tables.optional_module("pandas", "pandas", "to_frame()")
        return pandas.DataFrame({name: getattr(self, name) for name in _COLUMNS}).rename_axis(
            "mode"
        )

    def _table(self) -> _tables.Table:
        return _tables.from_columns({name: getattr(self, name) for name in _COLUMNS})

    def _summary(self) -> str:
        parts = [f"Order {self.order}"]
        if self.delay.any():
            parts.append(f"delay {', '.join(map(str, self.delay))}")
        parts.append(f"fit {_percentages(self.fit)}")
        if self.validation.size:
            parts.append(f"on samples held out {_percentages(self.validation)}")
        doubts = [text for text in self.warnings if text != self.message]
        return "\n".join([f"{'; '.join(parts)}. {self.message}", *doubts])


def ident(
    u: ArrayLike | None,
    y: ArrayLike,
    order: int | None = None,
    *,
    dt: Step | None = None,
    noisy_inputs: bool = False,
    trend: int | None = None,
    initial: Literal["free", "rest", "steady"] = "free",
    delay: ArrayLike | Literal["auto"] | None = None,
    feedthrough: bool | None = None,
    poles: Literal["free", "stable"] | None = None,
    noise: Literal["auto", "white", "coloured", "colored"] | None = None,
    weights: ArrayLike | None = None,
    experiments: bool = False,
    start: Any = None,
    **search: Unpack[Search],
) -> Model:
    """Identify a linear time-invariant system, in discrete time, from its inputs and outputs.

    Parameters
    ----------
    u, y : array_like
        The inputs and the outputs, with samples along the first axis. NaN and masked values are
        gaps. `u` is None for a system with no inputs.
    order : int, optional
        The number of states. By default the model is the one that predicts new data best.
    dt : float or timedelta, optional
        The time between samples. By default it is the step of a pandas index, in seconds for
        dates, or else 1.
    noisy_inputs : bool
        Whether the inputs have noise too. By default they are exact.
    trend : int, optional
        0 fits a constant for each output. Use it where the signals do not swing about zero.
    initial : {"free", "rest", "steady"}
        The state before the record: fitted, zero, or steady at the first input. "steady" fits
        the constants too.
    delay : int, sequence of int, or "auto", optional
        The samples of dead time, for all inputs or for each.
    feedthrough : bool, optional
        False makes `d` zero.
    poles : {"free", "stable"}, optional
    noise : {"auto", "white", "coloured"}, optional
        "coloured" fits a model of the noise too. Use it against drift and, with
        ``feedthrough=False``, in a closed loop. "auto" tries it if no order is given.
    weights : array_like, optional
        One for each sample, output or entry of `y`, or of `u` and `y` side by side.
    experiments : bool
        True says that `u`, `y` and `weights` are lists, with an entry for each experiment.
    start : Model, StateSpace or (a, b, c, d), optional
        A model to start from, in place of the search.
    **search
        The keywords of `Search`, such as `progress` and `starts`.

    Returns
    -------
    Model

    Warns
    -----
    SlraWarning
        If the model is unstable, feedback has biased it, or the data cannot determine it.

    Examples
    --------
    >>> from scipy.signal import lfilter
    >>> u, noise = np.random.default_rng(1).normal(size=(2, 300))
    >>> model = slra.ident(u, lfilter([0, 1, 0.5], [1, -1.2, 0.6], u) + 0.1 * noise)
    >>> model.order, np.poly(model.poles).round(1)
    (2, array([ 1. , -1.2,  0.6]))
    """
    data = Experiments(u, y, weights, initial, _arrays.flag(experiments, "experiments"))
    options = options_of(
        ident,
        search,
        n=None if order is None else _arrays.size(order, "order"),
        dt=data.step() if dt is None else SECONDS.step(dt),
        exact_variables=data.exact_variables(noisy_inputs),
        trend=trend,
        initial="steady" if initial == "steady" else None,
        delay=delay,
        feedthrough=feedthrough,
        poles=poles,
        noise=noise,
        covariance=True,
    )
    first = None if start is None else _systems.matrices_of(start, "start")
    fields = solve(
        _WORDING, data.locate, _core.ident, data.arrays, data.inputs, first, options=options
    )
    data.split(fields)
    fields["delay"] = _arrays.frozen(fields["delay"].astype(int))
    return Model(**fields, dt=options.get("dt", 1.0))
