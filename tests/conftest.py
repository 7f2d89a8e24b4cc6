"""Fixtures for the whole suite."""

import os
from pathlib import Path

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that would be skipped")


def pytest_configure(config):
    config.addinivalue_line("markers", "one_database: an API test that runs on SQLite alone")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _unskipped((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _unskipped((yield), collector.config)


def _unskipped(report, config):
    if report.skipped and config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"Skipped under --no-skips: {report.longrepr}"
    return report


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
