import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, optimize

import slra


def truncated(matrix, rank):
    u, s, vh = np.linalg.svd(matrix, full_matrices=False)
    return u[:, :rank] * s[:rank] @ vh[:rank]


def test_a_hankel_matrix_of_rank_one_is_an_exponential(rng):
    t = np.arange(30)
    p = 0.9**t + rng.normal(0, 0.01, 30)
    (a, z), _ = optimize.curve_fit(lambda t, a, z: a * z**t, t, p, [1, 0.9])
    found = slra.approximate(p, 1, covariance=True)
    assert_allclose(found.fitted, a * z**t, rtol=1e-5)
    assert_allclose(found.kernel, [[z, -1]], rtol=1e-6)
    assert_allclose([*found.poles, found.cost], [z, np.sum((p - a * z**t) ** 2)], rtol=1e-6)
    assert found.covariance.shape == (1, 1)


def test_no_structure_gives_the_truncated_svd(rng):
    p = rng.normal(size=(8, 3)) + 1j * rng.normal(size=(8, 3))
    assert_allclose(slra.approximate(p, 2, m=[1, 1, 1]).fitted, truncated(p, 2), atol=1e-6)
    indices = np.arange(24).reshape(8, 3).T
    assert_allclose(slra.approximate(p, 2, indices=indices).fitted, truncated(p, 2), atol=1e-6)
    flat = slra.approximate(p.T.ravel(), 2, m=[1, 1, 1], n=8)
    assert_allclose(flat.fitted, truncated(p, 2).T.ravel(), atol=1e-6)


def test_columns_side_by_side_share_their_poles():
    p = np.outer(0.5 ** np.arange(6), [1, 3])
    given = p.copy()
    given[2:, 1] = np.nan
    assert_allclose(slra.approximate(given, 1).fitted, p)


def test_weights_phi_and_a_fixed_column_give_regression(rng):
    x, y = rng.normal(size=(2, 20))
    found = slra.approximate(np.c_[x, y], 1, m=[1, 1], weights=[np.inf, 1], phi=np.diag([2, 1]))
    assert_array_equal(found.fitted[:, 0], x)
    assert_allclose(2 * found.kernel[0, 0], x @ y / (x @ x), rtol=1e-6)


def test_a_constant_and_absent_entries_give_an_eigenvalue():
    matrix = np.array([[2.0, 1], [1, 3]])
    found = slra.approximate([-1.2], 1, indices=[[0, -1], [-1, 0]], constant=matrix)
    assert_allclose(found.fitted, -linalg.eigvalsh(matrix)[:1])


def test_indices_and_weights_of_an_image_run_row_by_row():
    image = np.outer(0.9 ** np.arange(6), 1.1 ** np.arange(7))
    indices = sliding_window_view(np.arange(42).reshape(6, 7), (2, 2)).reshape(-1, 4).T
    given, weights = image.copy(), np.ones_like(image)
    given[1, 4], weights[1, 4] = 50, 0
    assert_allclose(slra.approximate(given, 1, indices=indices, weights=weights).fitted, image)


def test_a_start_with_no_iterations_is_a_projection():
    found = slra.approximate([1, 2, 6], 1, start=[1, -1], maxiter=0)
    assert_allclose(found.fitted, [3, 3, 3])


def test_gaps_that_the_data_leave_open_are_marked():
    p = np.outer([1.0, 2, 3, 4], [1, 2])
    p[2] = np.nan
    with pytest.warns(slra.SlraWarning, match=r"the first being p\[2, 0\]"):
        found = slra.approximate(p, 1, m=[1, 1])
    assert_array_equal(found.undetermined, np.isnan(p))


def test_a_rounded_kernel_warns_when_it_is_read():
    t = np.arange(3000)
    p = sum(np.cos(0.002 * k * t) for k in range(1, 6))
    found = slra.approximate(p, 10)
    assert_allclose(found.fitted, p, atol=1e-6)
    with pytest.warns(slra.SlraWarning, match="cannot hold this kernel"):
        assert found.kernel.shape == (1, 11)
