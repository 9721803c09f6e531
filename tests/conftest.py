import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public():
    """The folder of real files written by other tools."""
    folder = os.environ.get("STARKMEANS_PUBLIC_DATA")
    if not folder:
        pytest.skip("STARKMEANS_PUBLIC_DATA is not set")
    return Path(folder).resolve()
