"""Structured low-rank approximation: the nearest data that a simple linear model explains exactly.

modes         frequencies, decays and amplitudes of a signal, with standard errors
response      poles and residues of a frequency response
ident         a linear system from its inputs and outputs
agcd          the common divisor of inexact polynomials; agcd_profile for every degree
roots         multiple roots
residue       partial fractions
approximate   any structure of low rank

The methods are those of Ivan Markovsky and Konstantin Usevich.
"""

from . import _core
from ._approximate import Approximation, approximate
from ._call import Error, Search, SlraWarning
from ._divisors import Divisor, Profile, agcd, agcd_profile
from ._ident import Model, Validation, ident
from ._modes import Modes, modes
from ._progress import Progress
from ._response import Response, response
from ._result import Result
from ._roots import Fractions, Roots, residue, roots

__version__: str = _core.version

__all__ = [
    "Approximation",
    "Divisor",
    "Error",
    "Fractions",
    "Model",
    "Modes",
    "Profile",
    "Progress",
    "Response",
    "Result",
    "Roots",
    "Search",
    "SlraWarning",
    "Validation",
    "agcd",
    "agcd_profile",
    "approximate",
    "ident",
    "modes",
    "residue",
    "response",
    "roots",
]

# So that tracebacks and filters of warnings have the public names.
Error.__module__ = SlraWarning.__module__ = __name__
