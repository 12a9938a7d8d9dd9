import re
import sqlite3
import subprocess
from contextlib import closing

import pytest
import signals
from programs import BUILD, ROOT, analyse, run_program

NOON = "2026-03-01T12:00:00Z"
NOON_UNIX_S = 1772366400


@pytest.fixture
def replay(daemon, tmp_path):
    def run(text, *args, site="finger", **options):
        path = tmp_path / "recording.csv"
        path.write_text(text)
        return daemon.run("--replay", path, "--site", site, "--speed", "max", *args, **options)

    return run


def test_a_replay_publishes_what_analyse_prints(replay, broker, tmp_path):
    listener = broker.subscribe()
    replay(signals.finger(20, bpm=88), "--start", NOON, broker=broker)
    last = listener.wait_for("state", lambda state: state["time"] == "2026-03-01T12:00:20+00:00")
    assert last["pulse"] == pytest.approx(88, abs=0.3)
    assert last["pulse"] == float(analyse(tmp_path / "recording.csv")[-1]["pulse"])


def test_rows_follow_the_clock_and_part_minutes_say_so(replay, daemon):
    replay(signals.chest(120), "--start", "2026-03-01T12:00:20Z", site="chest")
    rows = daemon.query("SELECT time, seconds, zcm, position_x, pulse FROM minutes ORDER BY time")
    assert [(row["time"] - NOON_UNIX_S, row["seconds"]) for row in rows] == [
        (0, 40),
        (60, 60),
        (120, 20),
    ]
    assert (rows[1]["zcm"], rows[1]["position_x"], rows[1]["pulse"]) == (120, 60, None)
    assert rows[2]["zcm"] is None


def test_a_recording_with_dates_keeps_them(replay, daemon):
    replay("time,temp\n2026-03-01T13:00:00+01:00,33\n2026-03-01T13:00:05+01:00,33\n")
    assert daemon.query("SELECT time, temp FROM minutes") == [{"time": NOON_UNIX_S, "temp": 33}]


def test_a_bad_row_ends_a_replay_and_loses_nothing_before_it(replay, daemon):
    ended = replay(signals.finger(70) + "70,oops,1\n", "--start", NOON, status=1)
    assert "recording.csv:3502: " in ended.log
    assert [row["seconds"] for row in daemon.query("SELECT seconds FROM minutes")] == [60, 10]


def test_a_signal_stores_the_part_minute(daemon, broker):
    listener = broker.subscribe()
    running = daemon.start("--simulate", "--speed", 10, "--start", NOON, broker=broker)
    listener.wait_for("state", lambda state: state["pulse"] and state["time"] > NOON[:-3] + "12")
    running.stop()
    first = daemon.query("SELECT * FROM minutes ORDER BY time")[0]
    assert first["pulse"] == pytest.approx(72, abs=2)


def test_no_sample_is_lost_while_the_store_is_held_up(daemon, broker):
    listener = broker.subscribe()
    clocks = {"simulation.optical_clock_error": 1.5, "simulation.accelerometer_clock_error": 4}
    # A minute ends, and wants storing, 4 s into the run.
    start = ["--start", "2026-03-01T11:59:56Z"]
    running = daemon.start("--simulate", *start, settings=clocks, broker=broker)
    listener.wait_for("state")
    with closing(sqlite3.connect(daemon.database, isolation_level=None, timeout=60)) as blocker:
        blocker.execute("BEGIN IMMEDIATE")
        listener.wait_for("state", lambda state: state["time"] >= "2026-03-01T12:00:05")
    health = listener.wait_for("health", lambda health: health["time"] >= "2026-03-01T12:00:06")
    running.stop()
    for name in ("optical", "accelerometer.chest"):
        assert health["sensors"][name]["samples"] > 800
        assert health["sensors"][name]["lost_samples"] == 0
    assert len(daemon.query("SELECT * FROM minutes")) == 2


def test_the_shipped_settings_are_valid_with_their_examples_too(tmp_path):
    shipped = ROOT / "conf/vitalsd.conf"
    assert "valid" in run_program("vitalsd", "--check-config", "--config", shipped).stdout
    # The examples that name a file would need that file.
    examples = re.sub(r"^#(?=\S)(?!.*_file)", "", shipped.read_text(), flags=re.MULTILINE)
    (tmp_path / "examples.conf").write_text(examples)
    run_program("vitalsd", "--check-config", "--config", tmp_path / "examples.conf")


def test_check_config_names_the_line_and_touches_nothing(daemon):
    daemon.config.write_text("[optical]\nadress = 0x57\n")
    log = daemon.run("--check-config", status=1).log
    assert f"{daemon.config}:2: " in log and "'address'" in log
    assert not daemon.database.exists()


def test_the_manual_of_the_settings_is_current():
    written = subprocess.check_output(BUILD / "settings-manual", text=True)
    assert written == (ROOT / "man/vitalsd.conf.5").read_text(), "run ./dev manual"


@pytest.mark.parametrize(
    "args",
    [["--replay", "x"], ["--speed", "2"], ["--simulate", "--replay=x"], ["--start=now"], ["x"]],
)
def test_wrong_usage_exits_with_2(args):
    assert "--help" in run_program("vitalsd", *args, status=2).stderr


@pytest.mark.parametrize("program, page", [("vitalsd", "vitalsd.8"), ("vitalsctl", "vitalsctl.1")])
def test_the_manual_has_every_command_and_option(program, page):
    assert re.fullmatch(r"vitalsd \d+\.\d+\.\d+\n", run_program(program, "--version").stdout)
    text = run_program(program, "--help").stdout
    commands = re.findall(r"^  ([a-z]+) ", text, flags=re.MULTILINE)
    for command in commands:
        text += run_program(program, command, "--help").stdout
    manual = (ROOT / "man" / page).read_text().replace("\\-", "-")
    assert [word for word in commands + re.findall(r"--[a-z-]+", text) if word not in manual] == []
