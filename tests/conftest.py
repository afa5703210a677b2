import os

import pytest
from hypothesis import HealthCheck, settings

from tests.real_tools import is_installed

_QUIET = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=100, derandomize=True, **_QUIET)
settings.register_profile("long", max_examples=5000, derandomize=False, **_QUIET)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also the long runs against real tools")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not (os.environ.get("CI") or item.config.option.slow):
        pytest.skip("a long run against real tools: ask for it with --slow")
    tools = [tool for marker in item.iter_markers("needs") for tool in marker.args]
    if missing := ", ".join(tool for tool in tools if not is_installed(tool)):
        if os.environ.get("CI"):
            pytest.fail(f"CI must run this test, but lacks: {missing}")
        pytest.skip(f"not installed: {missing}")
