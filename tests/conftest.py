import os

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("FORBID_SKIPS"):
        report.outcome, report.longrepr = "failed", f"FORBID_SKIPS is set. {report.longrepr[-1]}"
    return report


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Tests that wait on other processes start first, so that the rest can use the time."""
    items.sort(key=lambda item: item.path.parent.name not in ("journeys", "processes"))
