import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, optimize

import slra

T = np.arange(100) / 100


def ringing(t):
    return 2 * np.exp(-3 * t) * np.cos(2 * np.pi * 7 * t + 0.5)


def two_decays(t, offset, a, b, slow, fast):
    return offset + a * np.exp(-slow * t) + b * np.exp(-fast * t)


def test_exact_data_give_their_mode_and_its_rank():
    fit = slra.modes(ringing(T), dt=0.01)
    assert (fit.rank, fit.status, fit.warnings) == (2, "converged", ())
    assert_allclose([fit.frequency, fit.decay, fit.amplitude, fit.phase], [[7], [3], [2], [0.5]])
    assert_allclose(fit.damping, 3 / np.hypot(3, 14 * np.pi))
    assert_allclose(fit.times, T)
    assert_allclose(fit([[1.5, 2], [-1, 0.123]]), ringing(np.array([[1.5, 2], [-1, 0.123]])))
    assert fit(0.123).shape == ()


def test_values_and_errors_are_those_of_curve_fit(rng):
    t = np.sort([0, *rng.uniform(size=299)])
    sigma = 0.01 * (1 + t)
    truth = [0.3, 2, 1, 5, 40]
    y = two_decays(t, *truth) + rng.normal(0, sigma)
    values, covariance = optimize.curve_fit(two_decays, t, y, truth, sigma)
    fit = slra.modes(y, 2, t=t, trend=0, weights=1 / sigma**2)
    assert_allclose([*fit.amplitude, *fit.decay[1:]], values, rtol=1e-5)
    errors = [*fit.amplitude_error, *fit.decay_error[1:]]
    assert_allclose(errors, np.sqrt(np.diag(covariance)), rtol=0.02)
    assert_allclose(fit.cost, np.sum(((y - two_decays(t, *values)) / sigma) ** 2))
    assert_allclose(fit.residual, y - two_decays(t, *values), atol=1e-6)


def test_a_known_covariance_gives_generalized_least_squares(rng):
    covariance = 0.01 * linalg.toeplitz(0.8 ** np.arange(100))
    y = rng.multivariate_normal(2 * np.exp(-3 * T), covariance)
    values, _ = optimize.curve_fit(lambda t, a, k: a * np.exp(-k * t), T, y, [2, 3], covariance)
    fit = slra.modes(y, 1, dt=0.01, noise_covariance=covariance)
    assert_allclose([*fit.amplitude, *fit.decay], values, rtol=1e-4)


def test_known_exponents_are_linear_least_squares(rng):
    y = rng.normal(size=100)
    fit = slra.modes(y, 0, t=T, known=-3, trend=1)
    basis = np.column_stack([T**0, T, np.exp(-3 * T)])
    assert_allclose(fit.fitted, basis @ np.linalg.lstsq(basis, y, rcond=None)[0])


def test_a_band_lists_only_its_modes():
    t = np.arange(2000) / 1000
    y = sum(np.exp(-t) * np.cos(2 * np.pi * f * t) for f in (50, 200, 400))
    assert_allclose(slra.modes(y, 2, dt=1e-3, band=(150, 250)).frequency, [200], rtol=1e-5)


def test_an_ambient_record_gives_the_mode_of_its_system(rng, figure):
    from scipy.signal import lfilter

    y = lfilter([1], np.poly(0.98 * np.exp([0.5j, -0.5j])).real, rng.normal(size=10000))
    fit = slra.modes(y, 2, ambient=True)
    assert_allclose(fit.frequency, [0.5 / (2 * np.pi)], rtol=0.02)
    assert_allclose(fit.residual, fit.correlations - fit.fitted)
    assert fit.plot(figure)[0].get_xlabel() == "lag"


def test_complex_data_have_signed_frequencies():
    fit = slra.modes(np.exp((-1 - 10j) * T).astype(np.complex64), 1, t=T)
    assert_allclose(fit.exponents, [-1 - 10j], rtol=1e-6)
    assert_allclose(fit(2), np.exp(-2 - 20j), rtol=1e-5)


def test_the_channels_keep_their_axes(rng):
    image = rng.uniform(1, 2, size=(3, 4))
    fit = slra.modes(np.multiply.outer(np.exp(-T), image), 1, dt=0.01, weights=np.ones(4))
    assert_allclose(fit.amplitude, [image])
    assert_allclose(fit.fitted[50], np.exp(-0.5) * image)
    assert_allclose(fit([2, 3]), np.multiply.outer(np.exp([-2, -3]), image))
    assert_allclose(fit.to_frame().amplitude.loc[0].loc[[(2, 1)]], [image[2, 1]])


def test_some_modes_can_be_summed_alone():
    fit = slra.modes(ringing(T) + 4, 2, t=T, trend=0)
    assert_allclose(fit(T, modes=fit.frequency > 1), ringing(T), atol=1e-9)
    assert_allclose(fit(T, modes=0), 4)
    assert_array_equal(fit(T, modes=fit.frequency > 100), 0)


@pytest.mark.parametrize(
    "convert",
    [
        list,
        lambda y: y.astype(np.uint8),
        lambda y: y.astype(">f4"),
        lambda y: y.astype(np.longdouble),
        lambda y: y.astype(object),
        lambda y: np.repeat(y[::-1], 3)[::-3],
        lambda y: np.frombuffer(b" " + y.tobytes(), y.dtype, offset=1),
        lambda y: [None if value == 8 else value for value in y],
        lambda y: np.ma.masked_array(np.where(y == 8, 99, y), y == 8),
        lambda y: pd.Series(y, dtype="Int64").mask(y == 8),
        lambda y: pd.Series(y).drop(3),
    ],
)
def test_any_kind_of_array_is_ordinary_input(convert):
    assert_allclose(slra.modes(convert(2.0 ** np.arange(8)), 1)([0, 3, 10]), [1, 8, 1024])


def test_the_index_gives_the_times_and_the_columns_name_the_channels():
    frame = pd.DataFrame({"near": ringing(T), "<far>": ringing(T) / 2}, index=T + 10)
    fit = slra.modes(frame, 2)
    assert_allclose([fit.origin, *fit.frequency], [10, 7])
    assert_allclose(fit(10.5), [ringing(0.5), ringing(0.5) / 2])
    assert_allclose(fit.to_frame().loc[(0, "<far>"), ["frequency", "amplitude"]], [7, 1])
    assert "<far>" in str(fit).splitlines()[2]
    assert "<td>&lt;far&gt;</td>" in fit._repr_html_()
    assert_allclose(slra.modes(frame, 2, dt=1).frequency, [0.07])


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2020-03-28", periods=72, freq="60min"),
        pd.date_range("2020-03-28", periods=72, freq="60min", tz="Europe/Paris"),
        pd.period_range("2020-03-28", periods=72, freq="60min"),
        pd.timedelta_range("5min", periods=72, freq="60min"),
    ],
)
def test_dates_and_durations_count_in_the_unit(index):
    y = np.cos(2 * np.pi * np.arange(72) / 24)
    assert_allclose(slra.modes(pd.Series(y, index)[:60], 2).frequency, [1 / 86400])
    fit = slra.modes(y[:60], 2, t=pd.Series(index[:60]), unit="D")
    assert_allclose(fit.frequency, [1])
    assert_allclose(fit(index[60:]), y[60:], atol=1e-9)
    assert_allclose(fit(index[60]), -1)


def test_the_standard_library_has_times_too():
    days = [datetime.date(2020, 1, day) for day in range(1, 9)]
    fit = slra.modes(2.0 ** np.arange(8), 1, t=days, unit="D")
    assert_allclose(fit(datetime.datetime(2020, 1, 1, 12)), np.sqrt(2))
    fit = slra.modes(ringing(T), 2, dt=datetime.timedelta(milliseconds=10))
    assert_allclose(fit.frequency, [7])
    with pytest.raises(ValueError, match="t holds dates"):
        fit(days)


def test_the_table_counts_channels_from_zero(rng):
    fit = slra.modes(np.outer(ringing(T), [1, 3]) + rng.normal(0, 0.01, (100, 2)), 2, dt=0.01)
    headings, first, second, summary = str(fit).splitlines()
    end = headings.index("channel") + len("channel")
    assert (first[end - 2 : end], second[end - 2 : end]) == (" 0", " 1")
    assert float(first.split()[0]) == pytest.approx(7, abs=0.01)
    assert float(second.split()[1]) == pytest.approx(6, abs=0.02)
    assert summary.startswith("Rank 2, noise 0.0")
    assert fit._repr_html_().count("<tr>") == 3


def test_noise_has_no_modes(rng, figure):
    fit = slra.modes(rng.normal(size=200))
    assert str(fit).startswith("No modes.\nRank 0")
    assert fit.to_frame().empty
    assert_array_equal(fit([1, 2]), [0, 0])
    assert len(fit.plot(figure)) == 3


@pytest.mark.parametrize("t", [T, T[::-1] ** 2])
def test_the_plot_shows_the_data_and_the_fit(t, figure):
    data, curve = slra.modes(ringing(t), 2, t=t).plot(figure)[0].lines
    assert_allclose(data.get_xdata(), np.sort(t))
    for line in (data, curve):
        assert_allclose(line.get_ydata(), ringing(line.get_xdata()), atol=1e-8)
