"""Fixtures for tests of the built programs."""

import pytest
from broker import Broker
from programs import Daemons


@pytest.fixture
def broker(tmp_path):
    with Broker(tmp_path) as running:
        yield running


@pytest.fixture
def daemon(tmp_path):
    daemons = Daemons(tmp_path)
    yield daemons
    daemons.close()
