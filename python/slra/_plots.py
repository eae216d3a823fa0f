"""The plots of the results. Matplotlib is imported when the first is drawn."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Array
from ._tables import optional_module

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

    from ._modes import Modes
    from ._response import Response

_DATA, _FIT, _ERROR = "0.6", "C0", "C1"
_MOST_CHANNELS = 4
_CURVE_POINTS = 2000


def _axes(figure: FigureBase | None, layout: Any, **keywords: Any) -> list[Axes]:
    if figure is None:
        pyplot = optional_module("matplotlib.pyplot", "matplotlib", "plot()")
        figure = pyplot.figure(layout="constrained", figsize=(8, 5.5))
    return list(figure.subplot_mosaic(layout, **keywords).values())


def _shown(array: Array) -> Array:
    return array.reshape(len(array), -1, order="F")[:, :_MOST_CHANNELS]


def _dots(axes: Axes, x: Array, y: Array, label: str, color: str = _DATA) -> None:
    axes.plot(x, y, ".", color=color, markersize=3)[0].set_label(label)


def _lines(axes: Axes, x: Array, y: Array, label: str, color: str = _FIT) -> None:
    axes.plot(x, y, color=color, linewidth=1)[0].set_label(label)


def plot_modes(fit: Modes, figure: FigureBase | None) -> list[Axes]:
    signal, rest, poles = axes = _axes(figure, "AA;BC")
    is_ambient = fit.correlations.size > 0
    t = np.sort(fit.times)
    step = (t[-1] - t[0]) / max(len(t) - 1, 1)
    is_even = np.allclose(np.diff(t), step, rtol=0.01, atol=0)
    order = np.arange(len(fit.fitted)) if is_ambient else np.argsort(fit.times)
    fitted, residual = _shown(fit.fitted)[order], _shown(fit.residual)[order]
    if is_ambient:
        t = (order + 1) * step

    _dots(signal, t, (fitted + residual).real, "correlations" if is_ambient else "data")
    if is_ambient or len(t) >= _CURVE_POINTS:
        _lines(signal, t, fitted.real, "fit")
    else:
        fine = np.linspace(t[0], t[-1], _CURVE_POINTS)
        _lines(signal, fine, _shown(fit(fine)).real, "fit")
    signal.set_xlabel("lag" if is_ambient else "time")
    signal.legend(loc="upper right")

    if is_even and fit.frequency.any():
        _plot_spectra(rest, fit, step, fitted + residual, residual)
    else:
        _dots(rest, t, residual.real, "residual", _ERROR)
        rest.set(xlabel="time", ylabel="residual")

    if fit.stabilization.size:
        _dots(poles, fit.stabilization[:, 1], fit.stabilization[:, 0], "tried")
        poles.plot(fit.frequency, np.full(len(fit.frequency), fit.rank), "o", markersize=4)
        poles.set(xlabel="frequency", ylabel="rank")
    else:
        poles.plot(fit.frequency, fit.decay, "o", markersize=4)
        poles.set(xlabel="frequency", ylabel="decay")
    return axes


def _plot_spectra(axes: Axes, fit: Modes, step: float, data: Array, residual: Array) -> None:
    f = np.fft.fftshift(np.fft.fftfreq(len(data), step))
    top = max(1.5 * abs(fit.frequency).max(), 8 / (len(data) * step))
    shown = (abs(f) <= top) & ((f >= 0) | fit.is_complex)
    for values, label, color in ((data, "data", _DATA), (residual, "residual", _ERROR)):
        level = np.linalg.norm(np.fft.fft(np.nan_to_num(values), axis=0, norm="forward"), axis=1)
        _lines(axes, f[shown], np.fft.fftshift(level)[shown], label, color)
    axes.set(xlabel="frequency", ylabel="spectrum", yscale="log")
    # An offset that was fitted leaves the residual nothing at zero, which must not set the scale.
    axes.set_ylim(bottom=max(axes.get_ylim()[0], np.median(level) / 100))
    axes.legend(loc="upper right")


def plot_response(fit: Response, figure: FigureBase | None) -> list[Axes]:
    magnitude, phase = axes = _axes(figure, "A;A;B", sharex=True)
    order = np.argsort(fit.f)
    f, fitted, residual = fit.f[order], _shown(fit.fitted)[order], _shown(fit.residual)[order]
    _lines(magnitude, f, abs(residual), "error", _ERROR)
    _dots(magnitude, f, abs(fitted + residual), "data")
    _lines(magnitude, f, abs(fitted), "fit")
    is_geometric = f[0] > 0 and np.median(f) < f[-1] / 10
    magnitude.set(ylabel="magnitude", yscale="log", xscale="log" if is_geometric else "linear")
    magnitude.legend(loc="lower right")
    _dots(phase, f, np.angle(fitted + residual, deg=True), "data")
    _lines(phase, f, np.angle(fitted, deg=True), "fit")
    phase.set(xlabel="frequency", ylabel="phase", yticks=range(-180, 181, 90))
    return axes


def plot_outputs(
    data: Any, fitted: Any, dt: float, fit: Array, figure: FigureBase | None
) -> list[Axes]:
    y, yh = (_shown(np.concatenate(v) if isinstance(v, tuple) else v).real for v in (data, fitted))
    axes = _axes(figure, [[k] for k in range(y.shape[1])], sharex=True)
    t = np.arange(len(y)) * dt
    for k, own in enumerate(axes):
        _dots(own, t, y[:, k], "data")
        _lines(own, t, yh[:, k], f"model, {fit[k]:.1f}%")
        own.set_ylabel(f"output {k}")
        own.legend(loc="upper right")
    axes[-1].set_xlabel("time")
    return axes


def plot_profile(distance: Array, lower_bound: Array, figure: FigureBase | None) -> list[Axes]:
    (axes,) = _axes(figure, "A")
    degrees = np.arange(1, len(distance))
    # A logarithmic axis has no zero, so an exact divisor is drawn at the level of rounding.
    lowest = np.finfo(float).eps * (distance[np.isfinite(distance)].max(initial=0) or 1)
    bounds = np.where(lower_bound < lowest, np.nan, lower_bound)
    axes.semilogy(degrees, np.maximum(distance[1:], lowest), "o-", label="found")
    axes.semilogy(degrees, bounds[1:], "v--", label="lower bound")
    axes.set(xlabel="degree of the common divisor", ylabel="distance")
    axes.locator_params(axis="x", integer=True)
    axes.legend(loc="upper left")
    return [axes]
