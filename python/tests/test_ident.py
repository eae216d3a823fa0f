import control
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, signal

import slra

B, A = [0, 1, 0.5], [1, -1.2, 0.6]


def plant(u):
    return signal.lfilter(B, A, u)


def test_the_model_is_the_least_squares_one(rng):
    u = rng.normal(size=200)
    y = plant(u) + rng.normal(0, 0.3, 200)
    peer = optimize.least_squares(
        lambda x: signal.lfilter(x[:3], [1, *x[3:]], u) - y, B + A[1:], xtol=1e-12, ftol=1e-12
    )
    model = slra.ident(u, y, 2, initial="rest")
    assert_allclose(model.cost, 2 * peer.cost)
    assert_allclose(np.poly(model.a)[1:], peer.x[3:], rtol=1e-5)
    assert_allclose(model.simulate(u), y + peer.fun, atol=1e-5)
    assert_array_equal(model.fitted_inputs, u)
    assert_allclose(model.fit, 100 * (1 - np.linalg.norm(peer.fun) / np.linalg.norm(y - y.mean())))
    assert 0 < model.frequency_error[0] < 0.01


def test_the_data_choose_the_order_and_the_delay(rng):
    u, other = rng.normal(size=(2, 400))
    late = [0] * 7 + B
    y = signal.lfilter(late, A, u) + 2 + rng.normal(0, 0.01, 400)
    model = slra.ident(u, y, trend=0, delay="auto")
    assert (model.order, model.delay.tolist()) == (2, [7])
    assert_allclose(model.simulate(other), signal.lfilter(late, A, other) + 2, atol=0.03)
    assert_allclose(model.simulate(u, model.initial_state), model.fitted, atol=1e-9)
    assert "Order 2; delay 7; fit 99." in str(model)


def test_validation_measures_the_last_four_fifths(rng, figure):
    u = rng.normal(size=200)
    model = slra.ident(u, plant(u), 2)
    y = plant(u) + np.r_[np.zeros(40), rng.normal(size=160)]
    check = model.validate(u, y)
    error = np.linalg.norm(y - plant(u)) / np.linalg.norm(y[40:] - y[40:].mean())
    assert_allclose(check.simulation_fit, 100 * (1 - error))
    assert_allclose(check.plot(figure)[0].lines[0].get_ydata(), y)
    with pytest.raises(ValueError, match="must have 1 and 1 columns for this model, but have 2"):
        model.validate(np.c_[u, u], y)


def test_several_inputs_and_outputs_agree_with_scipy_and_control(rng):
    a = [[0.5, 0.4, 0], [-0.4, 0.5, 0], [0, 0, -0.7]]
    true = control.ss(a, rng.normal(size=(3, 2)), rng.normal(size=(3, 3)), np.ones((3, 2)), 0.1)
    u, other = rng.normal(size=(2, 100, 2))
    model = slra.ident(u, control.forced_response(true, U=u.T).outputs.T, 3, dt=0.1)
    expected = control.forced_response(true, U=other.T).outputs.T
    assert_allclose(model.simulate(other), expected, atol=1e-8)
    assert_allclose(signal.dlsim(model.to_scipy(), other)[1], expected, atol=1e-8)
    z = np.exp(2j * np.pi * 1.3 * 0.1)
    assert_allclose([model.to_control()(z), model.frequency_response(1.3)], [true(z)] * 2)
    assert_allclose(model.to_frame().frequency, [np.arctan2(0.4, 0.5) / (0.2 * np.pi), 5])


def test_noisy_inputs_give_total_least_squares(rng):
    u, y = np.outer([1, 2], rng.normal(size=100)) + rng.normal(0, 0.1, (2, 100))
    normal = np.linalg.svd(np.c_[u, y])[2][-1]
    assert_allclose(slra.ident(u, y, 0, noisy_inputs=True).d, -normal[0] / normal[1], rtol=1e-6)
    assert_allclose(slra.ident(u, y, 0).d, u @ y / (u @ u))
    weights = rng.uniform(size=100)
    assert_allclose(slra.ident(u, y, 0, weights=weights).d, weights * u @ y / (weights * u @ u))


def test_experiments_share_one_model(rng):
    u = [rng.normal(size=count) for count in (30, 50)]
    model = slra.ident([own[5:] for own in u], [plant(own)[5:] for own in u], 2, experiments=True)
    assert_allclose(np.poly(model.poles), A)
    assert_allclose(model.simulate(u[1][5:], model.initial_state[1]), plant(u[1])[5:])
    assert [len(own) for own in model.fitted] == [25, 45]


def test_pandas_objects_give_the_step_and_may_have_gaps(rng):
    frame = pd.DataFrame({"u": rng.normal(size=80)}, pd.date_range("2020", periods=80, freq="2s"))
    y = pd.Series(plant(frame.u), frame.index).mask(np.arange(80) == 30)
    model = slra.ident(frame[["u"]], y, 2)
    assert model.dt == model.to_control().dt == 2
    assert_allclose(model.fitted, plant(frame.u), atol=1e-8)
    with pytest.raises(ValueError, match="steps run from 2 to 4"):
        slra.ident(frame.u[y.notna()], y.dropna(), 2)
    with pytest.raises(ValueError, match="the same index"):
        slra.ident(frame.u[1:], y[:-1], 2)


def test_a_steady_state_gives_the_offset(rng):
    u = np.r_[np.full(200, 3), 3 + rng.normal(size=100)]
    model = slra.ident(u[199:], plant(u)[199:] + 5, 2, initial="steady")
    assert_allclose(model.offset, [5])


def test_a_start_is_the_only_one(rng):
    u = rng.normal(size=100)
    start = signal.dlti([1], [1, -0.5]).to_ss()
    assert_allclose(slra.ident(u, plant(u), 1, start=start, maxiter=0).poles, [0.5])


def test_no_inputs():
    model = slra.ident(None, 0.8 ** np.arange(20), 1)
    assert_allclose(model.simulate(30, model.initial_state), 0.8 ** np.arange(30))


def test_complex_data(rng):
    u = rng.normal(size=50)
    model = slra.ident(u, signal.lfilter([1], [1, -0.5j], u), 1)
    assert_allclose(model.simulate([1, 0, 0]), [1, 0.5j, -0.25])
    with pytest.raises(ValueError, match="no complex models"):
        model.to_control()


def test_warnings_point_at_the_caller_and_use_pythons_words():
    with pytest.warns(slra.SlraWarning, match=r"Input 0 is constant.*initial = 'rest'") as caught:
        model = slra.ident(np.ones(50), 1 - 0.5 ** np.arange(50), 1)
    assert caught[0].filename == __file__
    assert model.warnings == (str(caught[0].message),)


def test_an_unstable_model_warns_and_its_overflow_is_an_error(rng):
    u = rng.normal(size=40)
    with pytest.warns(slra.SlraWarning, match="diverge"):
        model = slra.ident(u, signal.lfilter([1], [1, -1.2], u) + rng.normal(0, 0.1, 40), 1)
    with pytest.raises(slra.Error, match="overflows"):
        model.simulate(np.ones(10000))
