"""The correction for multiple testing."""

import numpy as np
import pandas as pd


def q_values(p_values: pd.Series) -> pd.Series:
    """Benjamini and Hochberg's, for those that are not missing."""
    # It takes longer to import than a tumour does to fit, and most fits test nothing.
    from scipy.stats import false_discovery_control

    tested = p_values.dropna()
    return pd.Series(false_discovery_control(tested.to_numpy()) if len(tested) else [], tested.index, np.float64)
