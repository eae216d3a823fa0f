"""Living in a Python process: signals, threads, fork, pickles and memory."""

import ctypes
import dataclasses
import gc
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_equal

import slra

NOISE = np.random.default_rng(1).normal(size=20000)
U = NOISE[:40]
Y = np.convolve(U, 0.5 ** np.arange(40))[:40]
F = np.arange(20.0)
P = [[1, -3, 2], [1, -1]]
MODEL = slra.ident(U, Y, 1)

CALLS = {
    "modes": lambda **search: slra.modes(0.9**F + 0.01 * NOISE[:20], 1, **search),
    "response": lambda **search: slra.response(1 / (1j * F + 2), F, 1, **search),
    "ident": lambda **search: slra.ident(U, Y, 1, **search),
    "validate": lambda **search: MODEL.validate([U], [Y], experiments=True, **search),
    "agcd": lambda **search: slra.agcd(P, **search),
    "agcd_profile": lambda **search: slra.agcd_profile(P, **search),
    "roots": lambda **search: slra.roots([1, -2, 1], **search),
    "residue": lambda **search: slra.residue([1], P[0], **search),
    "approximate": lambda **search: slra.approximate(NOISE[:20], 1, **search),
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def endless(**search):
    """It would take hours."""
    return slra.approximate(NOISE, 30, starts=1_000_000, **search)


def in_a_new_python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def arrays_in(result):
    values = [v if isinstance(v, tuple) else [v] for v in vars(result).values()]
    return [part for parts in values for part in parts if isinstance(part, np.ndarray)]


@each_call
@pytest.mark.parametrize("protocol", [4, 5])
def test_results_are_frozen_and_pickle(call, protocol):
    result = call()
    copy = pickle.loads(pickle.dumps(result, protocol))
    assert_equal(vars(copy), vars(result))
    assert set(vars(result)) == {field.name for field in dataclasses.fields(result)}
    assert (str(copy), copy._repr_html_()) == (str(result), result._repr_html_())
    assert not any(array.flags.writeable for array in arrays_in(result) + arrays_in(copy))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.status = "other"


def test_a_result_shares_nothing_with_its_input():
    y, t = 0.9**F, F.copy()
    fit = slra.modes(y, 1, t=t)
    y[:] = t[:] = 0
    fitted = fit.fitted
    assert_allclose(fit.residual, 0, atol=1e-12)
    assert_array_equal(fit.times, F)
    del fit
    slra.modes(0.5**F, 1)
    assert_allclose(fitted, 0.9**F)


def test_ctrl_c_ends_a_search():
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            endless()
    finally:
        signal.signal(signal.SIGINT, handler)
    assert_allclose(slra.modes(0.5**F, 1).decay, np.log(2))


def test_a_callable_follows_the_search_and_may_stop_it():
    seen = []

    def follow(progress):
        seen.append(progress)
        if np.isfinite(progress.cost) and len(seen) > 3:
            raise StopIteration
        return True  # As tqdm's update may.

    found = endless(progress=follow)
    assert found.status == "cancelled"
    assert found.cost <= seen[-1].cost * (1 + 1e-9) < NOISE @ NOISE
    assert [p.iterations for p in seen] == sorted(p.iterations for p in seen)


def test_what_a_callable_raises_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        endless(progress=lambda progress: 1 / 0)


def test_a_callable_may_call_the_library():
    degrees = set()
    CALLS["modes"](progress=lambda progress: degrees.add(slra.agcd(P).degree))
    assert degrees == {1}


def test_the_bar_ends_its_line(capsys):
    CALLS["approximate"](progress=True)
    out, err = capsys.readouterr()
    assert (out, err[:2], err[-1]) == ("", "\r[", "\n")
    CALLS["approximate"](progress=False)
    assert capsys.readouterr() == ("", "")


def test_other_threads_run_during_a_search():
    """With a switch interval this long, only a release of the GIL lets the other thread run."""
    interval, may_run, has_run = sys.getswitchinterval(), threading.Event(), []
    other = threading.Thread(target=lambda: has_run.append(may_run.wait()))
    other.start()

    def follow(progress):
        may_run.set()
        assert progress.seconds < 20, "the other thread has not run"
        if has_run:
            raise StopIteration

    sys.setswitchinterval(1000)
    try:
        assert endless(progress=follow).status == "cancelled"
    finally:
        sys.setswitchinterval(interval)
        other.join()


def decay_of(k):
    return slra.modes(
        np.exp(-k * np.arange(3000) / 3000) + 1e-3 * NOISE[:3000], 1, dt=1 / 3000
    ).decay


def test_a_pool_of_threads_gives_the_results_of_one():
    with ThreadPoolExecutor(4) as pool:
        decays = list(pool.map(decay_of, range(1, 25)))
    assert_array_equal(decays, [decay_of(k) for k in range(1, 25)])
    assert_allclose(np.ravel(decays), range(1, 25), rtol=0.01)


def threaded_cost(rank):
    return slra.approximate(NOISE[:3000], rank, threads=2, starts=4, maxiter=3).cost


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_children_of_a_fork_work_after_the_parent_has_used_threads():
    costs = [threaded_cost(rank) for rank in (4, 6)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(threaded_cost, (4, 6)).get(timeout=120) == costs
    assert threaded_cost(4) == costs[0]


@pytest.mark.parametrize("modules", ["slra, scipy.linalg", "scipy.linalg, slra"])
def test_numpy_and_scipy_keep_their_own_blas(modules):
    code = f"""import {modules}, numpy as np
p = np.random.default_rng(1).normal(size=(200, 5))
cost = slra.approximate(p, 4, m=[1] * 5).cost
print(np.allclose(cost, [scipy.linalg.svdvals(p)[-1] ** 2, np.linalg.eigvalsh(p.T @ p)[0]]))"""
    assert in_a_new_python(code) == "True"


@pytest.mark.parametrize(
    "call",
    [
        "approximate(p[:500], 5, starts=10**6, threads=1)",
        "modes(p[:50], 2)",
        "modes(p[:50], 2, progress=lambda _: time.sleep(0.01))",
    ],
)
def test_python_exits_while_a_daemon_thread_is_in_the_library(call):
    code = f"""import threading, time, numpy as np, slra
p = np.random.default_rng(1).normal(size=5000)
def work():
    while True:
        slra.{call}
class SlowToGo:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
slow = SlowToGo()
threading.Thread(target=work, daemon=True).start()
time.sleep(0.2)
print("done")"""
    assert in_a_new_python(code) == "done"


def test_only_numpy_is_imported():
    code = """import slra, sys
print(slra.modes([1, 2, 4, 8], 1).rank, {"scipy", "pandas", "matplotlib"} & set(sys.modules))"""
    assert in_a_new_python(code) == "1 set()"


class MallInfo(ctypes.Structure):
    _fields_ = (("fields", ctypes.c_size_t * 10),)


def memory_in_use():
    """The bytes that malloc has given out, and the number of Python's own blocks."""
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = MallInfo
    gc.collect()
    fields = mallinfo().fields
    hblkhd, uordblks = fields[4], fields[7]
    return np.array([hblkhd + uordblks, sys.getallocatedblocks()])


@pytest.mark.skipif(not hasattr(ctypes.CDLL(None), "mallinfo2"), reason="it needs glibc 2.33")
def test_nothing_leaks_from_results_failures_or_interrupts():
    fit, response, model = (CALLS[name]() for name in ("modes", "response", "ident"))

    def everything(times):
        for _ in range(times):
            for call in CALLS.values():
                call(progress=lambda progress: None, starts=1)
            fit(F), response(F), model.simulate(U)
            with pytest.raises(ValueError, match="rank"):
                slra.modes(F, 100)
            with pytest.raises(ValueError, match="poles"):
                slra.modes(F, poles="other")
            with pytest.raises(ZeroDivisionError):
                CALLS["approximate"](progress=lambda progress: 1 / 0)

    everything(10)
    before = memory_in_use()
    everything(100)
    leaked_bytes, leaked_blocks = memory_in_use() - before
    assert leaked_bytes < 100 * 100  # The options, or any result, take more than 100.
    assert leaked_blocks < 80


def test_no_argument_is_kept():
    y, follow = 0.9**F, lambda progress: None
    references = [weakref.ref(y), weakref.ref(follow)]
    fit = slra.modes(y, 1, progress=follow)
    del y, follow
    assert [reference() for reference in references] == [None, None]
    assert fit.rank == 1
