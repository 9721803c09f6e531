"""The one estimate behind every slab that is learnt: some values' moments, shrunk towards earlier ones."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from starkmeans.jit.arrays import Doubles


def shrunk(sums: Doubles, weights: Doubles, mean: Doubles | float, pseudo: float) -> Doubles:
    """The weighted mean of some values and of an earlier `mean`, which has the weight `pseudo`."""
    return (sums + pseudo * mean) / (weights + pseudo)


class Moments(NamedTuple):
    mean: Doubles
    mean_square: Doubles

    @classmethod
    def of(cls, location: ArrayLike, scale: ArrayLike) -> Self:
        return cls(np.asarray(location), np.square(location) + np.square(scale))

    def updated(self, weights: np.ndarray, sums: np.ndarray, squares: np.ndarray, pseudo: float) -> "Moments":
        """By values with these sums of their weights, of themselves and of their squares."""
        return Moments(shrunk(sums, weights, self.mean, pseudo), shrunk(squares, weights, self.mean_square, pseudo))

    def scale(self, least: float) -> Doubles:
        """The standard deviation, with `least` added in quadrature."""
        return np.sqrt(self.mean_square - self.mean**2 + least**2)
