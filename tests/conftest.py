import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(autouse=True, scope="session")
def _private_state(tmp_path_factory):
    """No test reads or writes the user's recovery copies or log."""
    os.environ["XDG_STATE_HOME"] = str(tmp_path_factory.mktemp("state"))
