"""Fixtures for tests of the built programs."""

import pytest
from broker import Broker
from fake_system import FakeSystem, Systemd, build_preload
from programs import Daemons
from schemas import check_messages


@pytest.fixture
def broker(tmp_path):
    with Broker(tmp_path) as running:
        yield running
    check_messages(running.heard_from_others())


@pytest.fixture
def daemon(tmp_path):
    daemons = Daemons(tmp_path)
    yield daemons
    daemons.close()


@pytest.fixture(scope="session")
def fake_system_library(tmp_path_factory):
    return build_preload("fake_system", tmp_path_factory.mktemp("preload"))


@pytest.fixture
def system(tmp_path, fake_system_library):
    return FakeSystem.create(tmp_path, fake_system_library)


@pytest.fixture
def systemd(tmp_path_factory):
    # Not tmp_path, which may be too long for a socket's address.
    listening = Systemd(tmp_path_factory.mktemp("sd"))
    yield listening
    listening.close()
