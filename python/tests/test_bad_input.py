"""Each message names the argument as Python has it, and counts from 0."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.polynomial import Chebyshev

import slra
from slra import agcd, approximate, ident, modes, residue, response, roots

Y = 0.9 ** np.arange(20)
P = [[1, -3, 2], [1, -1]]


def with_entry(shape, place, value=np.inf):
    array = np.ones(shape)
    array[place] = value
    return array


CASES = [
    ("y must not be empty", lambda: modes([])),
    ("y must hold numbers, but is None", lambda: modes(None)),
    ("y must hold numbers, but has the dtype <U1", lambda: modes(["1", "2"])),
    ("y must hold numbers, but y[2] is '3'", lambda: modes([1, None, "3"])),
    ("y must be an array, but its parts differ", lambda: modes([[1, 2], [3]])),
    ("y must have its samples along the first axis", lambda: modes([Y])),
    ("but y[4] is infinite", lambda: modes(with_entry(20, 4))),
    ("but y[4, 0, 2] is infinite", lambda: modes(with_entry((20, 2, 3), (4, 0, 2)))),
    ("every sample of channel 1 of y", lambda: modes(with_entry((9, 2), np.s_[:, 1], np.nan))),
    ("rank must be a whole number, 0 or more, but is -1", lambda: modes(Y, -1)),
    ("rank must be a whole number, 0 or more, but is 0.001", lambda: modes(Y, 1e-3)),
    ("rank must be a whole number, 0 or more, but is array", lambda: modes(Y, Y)),
    ("rank must be a whole number", lambda: modes(Y, 2**64 - 1)),
    ("the rank = 15 is more than", lambda: modes(Y, 15)),
    ("dt must be one number, above 0, but is 0", lambda: modes(Y, dt=0)),
    ("dt and t cannot both be given", lambda: modes(Y, dt=1, t=Y)),
    ("t must have a time for each of the 20 samples", lambda: modes(Y, t=Y[1:])),
    ("t must not be empty", lambda: modes(Y, t=[])),
    ("t must be finite, but t[0] is not", lambda: modes(Y, t=with_entry(20, 0))),
    ("the index must hold numbers, dates or durations", lambda: modes(pd.Series({"a": 1, "b": 2}))),
    ("unit must be one of", lambda: modes(Y, unit="fortnight")),
    ("weights must hold weights from 0 to inf, but weights[0] is -1", lambda: modes(Y, weights=-Y)),
    ("weights must not be empty", lambda: modes(Y, weights=[])),
    ("broadcast to (9, 2, 3)", lambda: modes(np.ones((9, 2, 3)), weights=[1, 2])),
    ("poles must be one of: free stable undamped real; but is 'v'", lambda: modes(Y, poles="v")),
    ("poles must be one of", lambda: modes(Y, poles="é" * 100)),
    ("trend takes a number, but was given text", lambda: modes(Y, trend="linear")),
    ("trend must be a degree", lambda: modes(Y, trend=False)),
    ("but t[1] is not", lambda: modes([1, 2, 4], t=pd.to_datetime(["2020", None, "2022"]))),
    ("needs a model with inputs", lambda: ident(None, Y, 1).to_control()),
    ("known[1] is the pole of the trend", lambda: modes(Y, trend=0, known=[-1, 0])),
    ("as its entries 0 and 2", lambda: modes(Y, known=[-1, -2, -1])),
    ("band must be two real numbers, (low, high)", lambda: modes(Y, band=[1, 2, 3])),
    ("entries (1, 0) and (0, 1) differ", lambda: modes(Y, noise_covariance=np.tri(20))),
    ("progress must be True or False", lambda: modes(Y, progress="bar")),
    ("t must be finite, but t[1] is not", lambda: modes(Y, 1)([0, np.nan])),
    ("f is needed", lambda: response(Y)),
    ("H must have its 20 frequencies along the first axis", lambda: response([[Y]], Y)),
    ("H[3, 1] is 0", lambda: response(with_entry((20, 2), (3, 1), 0), Y, weights="relative")),
    ("weights must be numbers or 'relative'", lambda: response(Y, Y, weights="log")),
    ("u has 19 samples, but y has 20", lambda: ident(Y[1:], Y)),
    ("pass experiments=True", lambda: ident([Y, Y], [Y, Y])),
    ("pass experiments=True", lambda: ident([Y, Y[1:]], [Y, Y[1:]])),
    ("u must be a list with an entry for each of 2", lambda: ident([Y], [Y, Y], experiments=True)),
    ("but u[5, 1] is infinite", lambda: ident(with_entry((20, 2), (5, 1)), Y)),
    ("but y[1][5] is infinite", lambda: ident([Y, Y], [Y, with_entry(20, 5)], experiments=True)),
    ("weights must have one for each sample", lambda: ident(Y, Y, weights=[1, 2, 3])),
    ("weights must hold weights from 0 to inf", lambda: ident(Y, Y, weights=-1)),
    ("initial must be 'free', 'rest' or 'steady'", lambda: ident(Y, Y, initial=0)),
    ("noisy_inputs must be True or False", lambda: ident(Y, Y, noisy_inputs="no")),
    ("start must be a state-space model", lambda: ident(Y, Y, start=[1, 2])),
    ("start.b must be 1 x 1", lambda: ident(Y, Y, start=(1, [1, 2], 1, 0))),
    ("x0 must have an entry for each of the 1 states", lambda: ident(None, Y, 1).simulate(5, Y)),
    ("polynomials must be a list of two or more", lambda: agcd(*P)),
    ("polynomial 1 must not be empty", lambda: agcd([[1, 2], []])),
    ("polynomial 0 must be finite", lambda: agcd([[np.inf, 1, 2], [1, 2]])),
    ("the one for x**2 is infinite", lambda: agcd([[np.inf, 1, 2], [1, 2]])),
    ("polynomial 0 must be a power series", lambda: agcd([Chebyshev([1, 2]), [1, 2]])),
    ("the degree must be from 0 to 1", lambda: agcd(P, 2)),
    ("degree and tol cannot both be given", lambda: agcd(P, 1, tol=0.1)),
    ("tol must be one number, 0 or more, but is -1", lambda: agcd(P, tol=-1)),
    ("weights for polynomial 1 must have one weight", lambda: agcd(P, weights=[1, [1, 1, 1]])),
    ("p must have at most one dimension", lambda: roots(np.eye(2))),
    ("p must not be zero", lambda: roots([0, 0])),
    ("the denominator a must not be zero", lambda: residue([1], [0])),
    ("the rank must be from 0 to 2", lambda: approximate(Y, 3, m=3)),
    ("but m[1] is 0", lambda: approximate(Y, 1, m=[2, 0])),
    ("but p[3, 1] is infinite", lambda: approximate(with_entry((9, 2), (3, 1)), 1)),
    ("but phi[0, 1] is not", lambda: approximate(Y, 1, phi=with_entry((2, 2), (0, 1)))),
    ("m must be one height", lambda: approximate(np.ones((9, 2)), 1, m=[2, 3])),
    ("but indices[1, 0] is 20", lambda: approximate(Y, 1, indices=[[0, 1], [20, 2]])),
    ("constant needs indices", lambda: approximate(Y, 1, constant=1)),
    ("start must be d x m = 1 x 2", lambda: approximate(Y, 1, start=[1, 2, 3])),
]


@pytest.mark.parametrize(("message", "call"), CASES, ids=[message for message, _ in CASES])
def test_a_value_error(message, call):
    with pytest.raises(ValueError, match=re.escape(message)):
        call()


@pytest.mark.parametrize(
    ("keyword", "advice"),
    [("trnd", "'trend'"), ("max_iter", "'maxiter'"), ("sigma", "1 / sigma**2"), ("tol", "nearest")],
)
def test_an_unknown_keyword_names_the_nearest(keyword, advice):
    with pytest.raises(TypeError, match=f"modes.*'{keyword}'.*{re.escape(advice)}"):
        modes(Y, **{keyword: 1})


def test_valid_arguments_with_no_solution_are_no_value_error():
    with pytest.raises(slra.Error, match=r"fixed coefficients \(weight inf\)"):
        agcd([[1, 2], [1, 3]], 1, weights=[np.inf, np.inf])
    with pytest.raises(slra.Error, match="max_memory = 10"):
        approximate(Y, 1, max_memory=10)
