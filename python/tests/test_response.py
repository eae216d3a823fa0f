from types import SimpleNamespace

import control
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import signal

import slra

F = np.geomspace(0.05, 5, 60)
B, A = [2, 1, 30, 7], np.poly([-2, -0.5 + 6j, -0.5 - 6j]).real


def transfer(f):
    return signal.freqs(B, A, 2 * np.pi * np.asarray(f))[1]


@pytest.fixture
def plant(rng):
    a = [[-1, 5, 0], [-5, -1, 0], [0, 0, -3]]
    return control.ss(a, rng.normal(size=(3, 2)), rng.normal(size=(3, 3)), np.ones((3, 2)))


def values_of(system, f):
    return np.moveaxis(system(2j * np.pi * f), -1, 0)


def test_poles_and_residues_are_those_of_scipy():
    residues, poles, direct = signal.residue(B, A)
    fit = slra.response(transfer(F), F)
    upper = poles.imag >= 0
    assert fit.rank == 3
    assert_allclose(np.sort_complex(fit.poles), np.sort_complex(poles))
    assert_allclose([fit.exponents, fit.residue], [poles[upper], residues[upper]])
    assert_allclose(fit.constant, direct[0])
    assert_allclose(fit([0, 17]), transfer([0, 17]))
    assert_allclose(fit.to_frame().residue, residues[upper])
    assert_allclose(fit.to_control()(34j * np.pi), transfer([17]))
    assert_allclose(signal.ss2tf(*[getattr(fit.to_scipy(), name) for name in "ABCD"])[0], [B])
    assert fit.to_scipy().dt is None


def test_outputs_and_inputs_keep_their_axes(plant):
    H = values_of(plant, F)
    fit = slra.response(H, F, 3, weights=np.arange(1, 7).reshape(3, 2))
    assert_allclose(fit.fitted, H)
    assert_allclose(fit.constant, plant.D)
    assert_allclose(fit.residue[0], np.outer(plant.C[:, 2], plant.B[2]))
    assert_allclose(fit(3 * F), values_of(plant, 3 * F))
    assert_allclose(values_of(fit.to_control(), F), H)
    assert fit.a.shape == (6, 6)
    least = slra.response(H, F, 3, minimal=True)
    assert least.a.shape == (3, 3)
    assert_allclose(least(3 * F), values_of(plant, 3 * F))


def test_objects_bring_their_frequencies(plant):
    poles = np.sort_complex(np.linalg.eigvals(plant.A))
    network = SimpleNamespace(s=values_of(plant, F), f=F)  # What is read of a skrf.Network.
    frame = pd.DataFrame(values_of(plant, F)[:, 0], index=F)
    for given in (control.frd(plant, 2 * np.pi * F), network, frame):
        assert_allclose(np.sort_complex(slra.response(given, rank=3).poles), poles)


def test_a_model_in_discrete_time():
    H = signal.freqz([1, 0.5], [1, -0.8], F, fs=20)[1]
    fit = slra.response(H, F, 1, dt=0.05)
    assert_allclose(fit.poles, [0.8])
    assert_allclose(fit(F), H)
    assert fit.to_scipy().dt == fit.to_control().dt == 0.05


def test_a_slope_needs_a_descriptor():
    fit = slra.response(transfer(F) + 0.1j * F, F, 3, trend=1)
    assert_allclose(fit.slope, 0.1 / (2 * np.pi))
    assert_allclose(fit(100), transfer([100]) + 10j)
    with pytest.raises(ValueError, match="cannot hold a slope"):
        fit.to_control()


def test_relative_weights_and_gaps(rng, figure):
    H = transfer(F) * (1 + rng.normal(0, 0.01, len(F)))
    H[5] = np.nan
    fit = slra.response(H, F, 3, weights="relative")
    assert_allclose(fit.cost, np.nansum(abs(fit.residual) ** 2 / abs(H) ** 2))
    assert_allclose(fit.fitted, transfer(F), rtol=0.02)
    assert_allclose(fit.plot(figure)[0].lines[1].get_ydata(), abs(H))


def test_an_unstable_model_warns():
    with pytest.warns(slra.SlraWarning, match="stable"):
        fit = slra.response(1 / (2j * np.pi * F - 1), F, 1, poles="free")
    assert_allclose(fit.poles, [1])
