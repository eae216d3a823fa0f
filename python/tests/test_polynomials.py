import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, signal

import slra

P, Q = np.poly([1, 4]), np.poly([1.1, -3])


def distance_to_a_common_root():
    """By the formula of Karmarkar and Lakshman."""

    def squared(z):
        return (np.polyval(P, z) ** 2 + np.polyval(Q, z) ** 2) / (1 + z**2 + z**4)

    return np.sqrt(optimize.minimize_scalar(squared, (0.9, 1.05, 1.2)).fun)


def test_exact_polynomials_give_their_divisor():
    given = [np.poly([1, 2, 3j]), 2 * np.poly([2, 3j, 4, 5]), np.poly1d([2, 3j], r=True)]
    found = slra.agcd(given)
    assert_allclose(found.divisor, np.poly([2, 3j]))
    assert_allclose(found.quotients[1], 2 * np.poly([4, 5]))
    assert_allclose(found.nearest[0], given[0])
    assert (found.degree, found.rival) == (2, None)


def test_the_distance_is_the_least():
    distance = distance_to_a_common_root()
    found = slra.agcd([P, Q], 1)
    assert_allclose(found.distance, distance)
    assert 0.98 * distance < found.lower_bound <= distance
    assert_allclose(slra.agcd([P, Q], 1, start=[1, -1.2], form="divisor").distance, distance)
    degrees = [slra.agcd([P, Q], tol=k * distance, norm="absolute").degree for k in (0.9, 1.1)]
    assert degrees == [0, 1]


def test_the_profile_is_indexed_by_the_degree(figure):
    profile = slra.agcd_profile([P, Q], norm="absolute")
    nearest_multiples = np.linalg.svd([P, Q])[1][1]
    expected = [0, distance_to_a_common_root(), nearest_multiples]
    assert_allclose(profile.distance, expected)
    assert_allclose(profile.plot(figure)[0].lines[0].get_ydata(), expected[1:])


def test_leading_zeros_are_dropped_with_their_weights():
    found = slra.agcd([[0, *P], [0, 0, *Q]], 1, weights=[[1, np.inf, 1, 1], np.inf])
    assert_array_equal(found.nearest[1], Q)
    assert found.nearest[0][0] == 1
    assert_allclose(found.divisor, [1, -1.1])
    assert slra.agcd([[0, 1, -1], [0, 1, -2]], keep_degree=True).degree == 1
    assert_allclose(slra.agcd([P, [0]]).divisor, P)


def test_a_missing_coefficient_is_filled():
    assert_allclose(slra.agcd([[np.nan, -5, 4], [1, -1]], 1).nearest[0], P)


def test_polynomial_objects_come_back_as_such():
    p = Polynomial.fromroots([1, 2], domain=[0, 10], symbol="s")
    found = slra.agcd([p, Polynomial([-2, 1])])
    assert found.divisor.symbol == "s"
    assert_allclose(found.divisor.coef, [-2, 1])
    assert_allclose((found.quotients[0] * found.divisor)(7), p(7))
    fixed = slra.agcd([Polynomial(P[::-1]), Q], 1, weights=[[np.inf, 1, 1], None])
    assert fixed.nearest[0].coef[0] == 4
    assert_allclose(slra.residue(Polynomial([1, 2, 3]), Polynomial([0, 1])).direct.coef, [2, 3])


def test_multiple_roots_are_found_where_numpy_scatters_them(rng):
    p = np.poly([1] * 5 + [2j, -2j] * 2)
    assert abs(np.roots(p) - 1).min() > 1e-4
    roots, multiplicities = slra.roots([0, *p])
    assert_allclose(np.sort_complex(roots.round(10)), [-2j, 2j, 1])
    assert multiplicities.tolist() == [2, 2, 5]
    noisy = slra.roots(p + rng.normal(0, 1e-6, len(p)), tol=1e-5)
    assert noisy.multiplicities.tolist() == [2, 2, 5]
    assert_allclose(noisy.nearest, p, atol=1e-4)


def test_a_choice_that_is_not_clear_cut_warns():
    with pytest.warns(slra.SlraWarning, match="not clear-cut"):
        found = slra.agcd([np.poly([1, 2, 3]), np.poly([1, 2 + 1e-10, 5])])
    assert {found.degree, found.rival} == {1, 2}


@pytest.mark.parametrize(
    ("b", "a"),
    [([1, 2, 3, 4, 5], np.poly([-1, -3])), ([1, 0], np.poly([-1, -1, -2])), ([1j], [1, 1j, 6])],
)
def test_partial_fractions_are_those_of_scipy(b, a):
    for ours, theirs in zip(slra.residue(b, a), signal.residue(b, a), strict=True):
        assert_allclose(ours, theirs, atol=1e-6)


def test_partial_fractions_sum_to_the_fraction():
    b, a = np.poly([-3, 1]), np.poly([-1] * 6 + [-3] + [-2 + 1j, -2 - 1j] * 2)
    found = slra.residue(b, a)
    assert_allclose(found.cancelled, [-3])
    assert found.powers.tolist() == [1, 2, 3, 4, 5, 6, 1, 2, 1, 2]
    total = np.sum(found.residues / (1j - found.poles) ** found.powers)
    assert_allclose(total, np.polyval(b, 1j) / np.polyval(a, 1j))
