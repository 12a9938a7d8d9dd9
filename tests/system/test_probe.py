"""`vitalsctl probe` on a mocked /dev/i2c-1, and on simulated chips."""

import subprocess

import pytest
from programs import BUILD, ENVIRONMENT, SANITIZER_REPORT, TIMEOUT_S, vitalsctl, wait_until
from test_sensors import script

CHEST = "accelerometer.chest"
USUAL = "[optical]\n[accelerometer.chest]\n[magnetometer]\n[thermometer]\n"


def sections(settings):
    """Each section's keys."""
    found = {}
    for line in settings.splitlines():
        if line.startswith("["):
            keys = found[line[1:-1]] = {}
        elif line and not line.startswith("#"):
            keys.update([line.split(" = ")])
    return found


@pytest.fixture
def probe(daemon, tmp_path):
    """Probes a mocked board that has `chips`, and gives what the program and the mock printed."""

    def run(chips, *faults, status=0, args=()):
        board = tmp_path / "board.conf"
        lines = [f"0 {fault}" for fault in faults]
        board.write_text(f"{chips}[simulation]\nscript = {script(tmp_path, *lines)}\n")
        command = ["umockdev-wrapper", BUILD / "mock-i2c", board, BUILD / "vitalsctl", "probe"]
        command += ["--config", "/dev/null", "--set", f"store.path={daemon.database}", *args]
        done = subprocess.run(
            command, capture_output=True, text=True, env=ENVIRONMENT, timeout=TIMEOUT_S
        )
        assert done.returncode == status and not SANITIZER_REPORT.search(done.stderr), done.stderr
        done.settings, _, done.mock = done.stdout.partition("mock-i2c:")
        done.board = board
        return done

    return run


def test_its_output_unchanged_is_a_settings_file_that_gives_vitals(probe, daemon, broker):
    found = probe(f"[optical]\n[{CHEST}]\naddress = 0x1d\n[magnetometer]\n[thermometer]\n")
    daemon.config.write_text(found.settings)
    subscriber = broker.subscribe()
    running = daemon.start(
        wrapper=["umockdev-wrapper", BUILD / "mock-i2c", found.board], broker=broker
    )
    wanted = ("pulse", "spo2", "temp", "posture")
    state = wait_until(
        lambda: next((s for s in subscriber.payloads("state") if all(map(s.get, wanted))), None)
    )
    running.stop()
    assert state["pulse"] == pytest.approx(72, abs=3)
    assert state["spo2"] == pytest.approx(97, abs=1)
    assert state["temp"] == pytest.approx(34.5, abs=0.2)


def test_it_writes_to_no_chip(probe):
    found = probe(USUAL)
    assert list(sections(found.settings)) == ["optical", CHEST, "magnetometer", "thermometer"]
    assert " 0 writes" in found.mock and "sampling" not in found.mock


@pytest.mark.parametrize(
    "section, chip, address",
    [
        ("magnetometer", "lis3mdl", "0x1e"),
        ("magnetometer", "hmc5883l", "0x1e"),
        ("magnetometer", "qmc5883l", "0x0d"),
        ("thermometer", "tmp117", "0x4a"),
    ],
)
def test_each_chip_is_told_from_its_neighbours(probe, section, chip, address):
    found = sections(probe(f"[{section}]\nchip = {chip}\naddress = {address}\n").settings)
    assert list(found) == [section]
    assert (found[section]["chip"], found[section]["address"]) == (chip, address)


def test_a_second_accelerometer_is_taken_for_the_wrist(probe):
    found = sections(probe(f"[{CHEST}]\n[accelerometer.wrist]\n").settings)
    assert found[CHEST]["address"] == "0x53" and found["accelerometer.wrist"]["address"] == "0x1d"


QMC = "[magnetometer]\nchip = qmc5883l\n"


@pytest.mark.parametrize(
    "chips, fault, words",
    [
        ("[optical]\n", "optical.fault wrong_id", "0x57 on /dev/i2c-1: MAX30100"),
        (
            QMC + "[simulation]\nmagnetometer = qmc5883p\n",
            "pulse 72",
            "0x2c on /dev/i2c-1: QMC5883P",
        ),
        (QMC, "magnetometer.fault floating", "not in every register"),
        (f"[{CHEST}]\n", f"{CHEST}.fault floating", "reads 0xff, where the ADXL345 has 0xe5"),
        (f"[{CHEST}]\n", f"{CHEST}.fault wrong_id", "where the ADXL345 has 0xe5"),
        (f"[{CHEST}]\n", f"{CHEST}.fault kernel_driver", "0x53 on /dev/i2c-1: a kernel driver"),
        (f"[{CHEST}]\n", f"{CHEST}.fault no_permission", "group i2c"),
        (f"[{CHEST}]\n", f"{CHEST}.fault timeout", "held low"),
    ],
)
def test_what_cannot_be_used_is_explained_and_the_rest_is_kept(probe, daemon, chips, fault, words):
    found = probe(chips + "[thermometer]\n", fault)
    assert words in found.stderr
    assert list(sections(found.settings)) == ["thermometer"]
    daemon.config.write_text(found.settings)
    daemon.run("--check-config")


def test_a_disabled_bus_and_an_empty_one_are_explained_once(probe, tmp_path):
    off = probe(USUAL, status=1, args=["--bus", tmp_path / "i2c-1"])
    assert off.stderr.count("dtparam=i2c_arm=on") == 1 and not sections(off.settings)
    assert "Left alone" in off.settings and "/dev/i2c-1" in off.settings
    assert probe("", status=1).stderr.count("no answer") == 1


def test_it_warns_of_a_running_daemon(probe, daemon):
    assert "is running" not in probe(USUAL).stderr
    running = daemon.start("--simulate")
    running.wait_for_log("reading the")
    assert "vitalsd is running" in probe(USUAL).stderr


def test_an_accelerometer_on_spi():
    bus = "/dev/spidev0.0"
    found = sections(vitalsctl("probe", "--simulate", "--set", f"{CHEST}.bus={bus}").stdout)
    assert found[CHEST] == {"chip": "adxl345", "bus": bus, "axes": "x y z"}
