"""An installed package works with NumPy alone. The argument is the version that it must have."""

import sys
from importlib import metadata, resources

import numpy as np

import slra

assert slra.__version__ == metadata.version("slra") == sys.argv[1]
assert resources.files(slra).joinpath("py.typed").is_file()

t = np.arange(200)
y = np.exp(-0.01 * t) * np.cos(0.3 * t)
np.testing.assert_allclose(slra.modes(y).exponents, [-0.01 + 0.3j])
by_gsl = slra.approximate(y, 2, method="l", start=[-0.97, 1.88, -1])
np.testing.assert_allclose(by_gsl.fitted, y, atol=1e-8)
np.testing.assert_allclose(slra.agcd([[1, -3, 2], [1, 0, -1]]).divisor, [1, -1])
try:
    slra.modes(y, 2).to_frame()
except ImportError as error:
    print(f"slra {slra.__version__} works, and {error}")
else:
    sys.exit("This environment has pandas, so it is not a new one.")
