"""Fixtures for the whole suite."""

import os
from pathlib import Path

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    """The matrices are small, and the test workers share the cores."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("STEERFOLIO_REFERENCE_DATA")
    if not folder:
        pytest.skip("set STEERFOLIO_REFERENCE_DATA to the folder of reference data")
    return Path(folder)
