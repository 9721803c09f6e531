"""The paper's use in finance, on simulated returns: which stocks belong to one sector?

Usage: python examples/sectors.py
"""

import numpy as np
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline

from starkmeans import RowScaler, StarKMeans


def simulate_returns(
    rng: np.random.Generator, n_sectors: int = 8, per_sector: int = 25, days: int = 250, noise: float = 1.0
) -> tuple[np.ndarray, np.ndarray]:
    """(stocks, days) returns, and each stock's sector. A stock is its sector plus noise, at its own volatility."""
    sectors = rng.permutation(np.repeat(np.arange(n_sectors), per_sector))
    moves = rng.normal(size=(n_sectors, days))[sectors] + noise * rng.normal(size=(len(sectors), days))
    return 0.01 * rng.lognormal(0, 0.5, (len(sectors), 1)) * moves, sectors


if __name__ == "__main__":
    returns, planted = simulate_returns(np.random.default_rng(0))
    # With clusters this far apart, few samplings settle far sooner than many (docs/any-matrix.md).
    found = make_pipeline(RowScaler(), StarKMeans(8, n_samplings=20, random_state=0)).fit_predict(returns)
    print(f"Adjusted Rand index against the planted sectors: {adjusted_rand_score(planted, found):.2f}")
