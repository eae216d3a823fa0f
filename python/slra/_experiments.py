"""Inputs and outputs, as the experiments that the library takes."""

import re
from typing import Any

import numpy as np

from . import _arrays
from ._arrays import Array, entry_name
from ._times import SECONDS, index_of

_SEVERAL = "for a list of experiments, pass experiments=True"


class Experiments:
    """One or more records. Each has the inputs and then the outputs in its columns."""

    def __init__(self, u: Any, y: Any, weights: Any, initial: str, are_several: bool) -> None:
        if initial not in ("free", "rest", "steady"):
            raise ValueError(f"initial must be 'free', 'rest' or 'steady', but is {initial!r:.60}")
        if are_several and not (isinstance(y, list | tuple | np.ndarray) and len(y)):
            raise ValueError("with experiments=True, y must be a list of one or more experiments")
        self.are_several = are_several
        self._given_y = list(y) if are_several else [y]
        self._given_u = self._for_each(u, "u")
        self.y = [self._record(own, self._name("y", k)) for k, own in enumerate(self._given_y)]
        self.u = [self._inputs(own, k) for k, own in enumerate(self._given_u)]
        self.inputs = _width(self.u[0])
        self.outputs = _width(self.y[0])
        for k, (own_u, own_y) in enumerate(zip(self.u, self.y, strict=True)):
            if (_width(own_u), _width(own_y)) != (self.inputs, self.outputs):
                raise ValueError(f"u[{k}] and y[{k}] must have as many columns as u[0] and y[0]")
        if initial != "free" and self.inputs == 0:
            raise ValueError(f"initial={initial!r} needs a model with inputs")
        before = np.zeros(1) if initial == "rest" else None
        self._weights = [
            self._all_weights(own, k) for k, own in enumerate(self._for_each(weights, "weights"))
        ]
        self.arrays: list[Any] = [
            (np.asfortranarray(np.column_stack([own_u, own_y])), own_weights, before)
            for own_u, own_y, own_weights in zip(self.u, self.y, self._weights, strict=True)
        ]

    def _name(self, name: str, k: int) -> str:
        return f"{name}[{k}]" if self.are_several else name

    def _for_each(self, value: Any, name: str) -> list[Any]:
        count = len(self._given_y)
        if value is None or not self.are_several:
            return [value] * count
        if not isinstance(value, list | tuple | np.ndarray) or len(value) != count:
            raise ValueError(f"{name} must be a list with an entry for each of {count} experiments")
        return list(value)

    def _record(self, value: Any, name: str) -> Array:
        hint = f"; {_SEVERAL}" if isinstance(value, list | tuple) and not self.are_several else ""
        try:
            array = _arrays.numbers(value, name)
        except ValueError as error:
            raise ValueError(f"{error}{hint}") from None
        if array.ndim == 0 or len(array) <= _width(array):
            raise ValueError(
                f"{name} must have its samples along the first axis, and more of them than "
                f"columns, but has the shape {array.shape}{hint}"
            )
        return array

    def _inputs(self, value: Any, k: int) -> Array:
        count, given_y = len(self.y[k]), self._given_y[k]
        if value is None:
            return np.empty((count, 0))
        u_name, y_name = self._name("u", k), self._name("y", k)
        u = self._record(value, u_name)
        if len(u) != count:
            raise ValueError(f"{u_name} has {len(u)} samples, but {y_name} has {count}")
        are_indexed = _arrays.is_pandas(value) and _arrays.is_pandas(given_y)
        if are_indexed and not value.index.equals(given_y.index):
            raise ValueError(f"{u_name} and {y_name} must have the same index")
        return u

    def _all_weights(self, value: Any, k: int) -> Array | None:
        """For all variables, from weights for those or for the outputs alone."""
        weights = _arrays.optional(value, self._name("weights", k))
        if weights is None:
            return None
        count, variables = len(self.y[k]), self.inputs + self.outputs
        if weights.shape == (count,):
            weights = weights[:, np.newaxis]
        width = variables if weights.shape[-1:] == (variables,) else self.outputs
        full = np.ones((count, variables), weights.dtype, order="F")
        try:
            full[:, -width:] = weights
        except ValueError:
            raise ValueError(
                f"{self._name('weights', k)} must have one for each sample, output or entry of y, "
                f"or of u and y together, but has the shape {weights.shape}"
            ) from None
        return full

    def exact_variables(self, noisy_inputs: bool) -> Array | None:
        if _arrays.flag(noisy_inputs, "noisy_inputs"):
            return None
        return np.arange(self.inputs + self.outputs) < self.inputs

    def step(self) -> float | None:
        """The time between samples, if pandas objects tell it."""
        indices = [index_of(own) for own in self._given_y + self._given_u]
        steps = [
            np.diff(SECONDS.started(index).read(index, "the index", 1))
            for index in indices
            if index is not None
        ]
        if not steps:
            return None
        all_steps = np.concatenate(steps)
        # Recorded times are rounded, while a lost sample doubles a step.
        if not (all_steps.min() > 0 and all_steps.max() < 1.1 * all_steps.min()):
            raise ValueError(
                f"the index must rise evenly, but its steps run from {all_steps.min():g} to "
                f"{all_steps.max():g}; resample it with NaN for the gaps, or pass dt"
            )
        return float(all_steps.mean())

    def locate(self, name: str, place: int) -> str:
        """Names an entry of the library's w, of one of its experiments, or of v."""
        found = re.fullmatch(r"(?:experiment (\d+) of )?w", name)
        if not found:
            return "one of them" if name == "v" else "one of its entries"
        k = int(found[1] or 1) - 1
        own, array = ("u", self.u[k]) if place < self.u[k].size else ("y", self.y[k])
        place -= self.u[k].size if own == "y" else 0
        return entry_name(self._name(own, k), np.unravel_index(place, array.shape, "F"))

    def split(self, fields: dict[str, Any]) -> None:
        """Gives the library's trajectories and initial states the shapes of the data."""
        trajectories = fields.pop("trajectories")
        m = self.inputs
        parts = {
            "fitted": [
                w[:, m:].reshape(y.shape) for w, y in zip(trajectories, self.y, strict=True)
            ],
            "fitted_inputs": [
                w[:, :m].reshape(u.shape) for w, u in zip(trajectories, self.u, strict=True)
            ],
            "initial_state": list(fields["initial_state"].T) or [np.empty(0)] * len(self.y),
            "_data": [_arrays.frozen(y) for y in self.y],
        }
        fields.update({name: tuple(p) if self.are_several else p[0] for name, p in parts.items()})


def _width(array: Array) -> int:
    return 1 if array.ndim == 1 else int(array.shape[1])
