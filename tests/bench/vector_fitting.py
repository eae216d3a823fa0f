"""Prints the cost and the seconds of scikit-rf's vector fitting, with stable poles and a constant.

Usage: vector_fitting.py FILE ORDER

A row of the file has a frequency, and both parts of each of a square number of responses.
"""

import sys
import time
import warnings

import numpy as np
import skrf
from skrf.vectorFitting import VectorFitting


def main(file, order):
    table = np.loadtxt(file)
    f = table[:, 0]
    ports = round(((table.shape[1] - 1) / 2) ** 0.5)
    responses = (table[:, 1::2] + 1j * table[:, 2::2]).reshape(-1, ports, ports)
    fit = VectorFitting(skrf.Network(frequency=skrf.Frequency.from_f(f, unit="hz"), s=responses))
    warnings.simplefilter("ignore")  # Of passivity, and of its limit on iterations.
    start = time.perf_counter()
    fit.vector_fit(n_poles_real=order % 2, n_poles_cmplx=order // 2, enforce_dc=False)
    seconds = time.perf_counter() - start
    errors = [
        responses[:, i, j] - fit.get_model_response(i, j, f) for i, j in np.ndindex(ports, ports)
    ]
    print(np.sum(np.abs(errors) ** 2), seconds)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
