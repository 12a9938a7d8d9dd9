"""`vitalsctl record`, and reading back its files and other programs' EDF."""

import csv
import io
import math
import signal
import subprocess

import pytest
from edf_files import edf
from programs import BUILD, ENVIRONMENT, TIMEOUT_S, analyse, vitalsctl, wait_until
from signals import beat
from terminal import on_terminal
from test_sensors import ON_THE_MINUTE, script

FAST = ["--simulate", "--speed", "max"]
EVENTFUL = [
    "0 pulse 120",
    "0 optical_clock_error 4",
    "0 accelerometer_clock_error -3",
    "30 brightness 0.3",
    "50 optical.fault unplugged",
    "56 optical.fault none",
    "70 fallen yes",
    "100 accelerometer.chest.fault stall",
]


def record(path, seconds, *args, **options):
    return vitalsctl("record", path, "--seconds", seconds, *FAST, *args, **options)


def start_recording(*args, **options):
    command = [BUILD / "vitalsctl", "record", "--simulate", *map(str, args)]
    return subprocess.Popen(command, env=ENVIRONMENT, stderr=subprocess.PIPE, **options)


@pytest.mark.parametrize("name", ["raw.csv", "raw.edf"])
def test_a_replay_stores_what_the_live_daemon_did(daemon, tmp_path, name):
    cues = script(tmp_path, *EVENTFUL)
    record(tmp_path / name, 120, "--set", f"simulation.script={cues}")
    daemon.simulate(120, *ON_THE_MINUTE, settings={"simulation.script": cues})
    query = "SELECT zcm, position_x, temp, pulse, spo2, breathing FROM minutes ORDER BY time"
    live = daemon.query(query)
    daemon.database = tmp_path / "replayed.db"
    daemon.run("--replay", tmp_path / name, "--site", "finger", "--speed", "max", *ON_THE_MINUTE)
    assert len(live) == 2 and live[0]["pulse"] == pytest.approx(120, abs=0.5)
    assert daemon.query(query)[:2] == [pytest.approx(minute, abs=0.25) for minute in live]
    assert len(daemon.query("SELECT 1 FROM events WHERE kind = 'fall'")) == 1


def test_both_forms_give_the_same_seconds_and_keep_the_gap(tmp_path):
    cues = script(tmp_path, *EVENTFUL)
    rows = []
    for name in ["raw.csv", "raw.edf"]:
        done = record(tmp_path / name, 90, "--set", f"simulation.script={cues}")
        rows.append(analyse(tmp_path / name))
    assert "optical: max30102 at 0x57" in done.stderr and "\033" not in done.stderr
    assert len(rows[0]) == len(rows[1]) == 90
    for column in ["pulse", "spo2", "breathing"]:
        one, other = ([float(row[column] or "nan") for row in form] for form in rows)
        assert one == pytest.approx(other, abs=0.3, nan_ok=True)
    assert [row["spo2"] for row in rows[1][53:57]] == [""] * 4 and rows[1][48]["spo2"]


@pytest.mark.parametrize("name", ["raw.csv", "raw.edf"])
def test_simulated_samples_are_marked_and_never_imported(tmp_path, name):
    record(tmp_path / name, 70)
    database = f"store.path={tmp_path / 'vitals.db'}"
    done = vitalsctl("import", tmp_path / name, "--config=/dev/null", "--set", database, status=1)
    assert "simulat" in done.stderr


@pytest.mark.parametrize("name", ["raw.csv", "raw.edf"])
@pytest.mark.parametrize(
    "settings", [["chip=discrete"], ["chip=max30101", "site=wrist"]], ids=["discrete", "green"]
)
def test_the_other_front_ends_are_recorded_too(tmp_path, name, settings):
    record(tmp_path / name, 20, *(f"--set=optical.{setting}" for setting in settings))
    last = analyse(tmp_path / name, site="wrist" if len(settings) > 1 else "finger")[-1]
    assert (float(last["pulse"]), last["pulse_source"]) == (pytest.approx(72, abs=1), "optical")


def test_biosig_reads_our_edf(tmp_path):
    record(tmp_path / "raw.edf", 10)
    command = ["save2gdf", "-CSV", tmp_path / "raw.edf", tmp_path / "back.csv"]
    subprocess.run(command, check=True, capture_output=True)
    rows = list(csv.DictReader((tmp_path / "back.csv").open()))
    middle = {name.split()[0]: float(value) for name, value in rows[len(rows) // 2].items()}
    assert middle["ir"] == pytest.approx(144000, rel=0.03)
    assert middle["chest_az"] == pytest.approx(-1, abs=0.05)
    assert middle["temp"] == pytest.approx(34.5, abs=0.2)


def test_a_file_is_overwritten_only_when_asked(tmp_path):
    path = tmp_path / "raw.csv"
    path.write_text("precious")
    assert "--force" in record(path, 3, status=1).stderr
    assert path.read_text() == "precious"
    record(path, 3, "--force")
    assert len(analyse(path)) == 3


def test_it_refuses_while_the_daemon_runs(daemon, tmp_path):
    daemon.start("--simulate").wait_for_log("reading the")
    options = ["--config=/dev/null", "--set", f"store.path={daemon.database}"]
    options += ["--set", f"optical.bus={tmp_path}/no-bus"]
    done = vitalsctl("record", tmp_path / "raw.csv", *options, status=1)
    assert "systemctl stop vitalsd" in done.stderr and not (tmp_path / "raw.csv").exists()


def test_silent_sensors_and_a_full_disk_are_failures(tmp_path):
    cues = script(tmp_path, "0 optical.fault stuck_bus")
    done = record(tmp_path / "raw.csv", 60, "--set", f"simulation.script={cues}", status=1)
    assert "no sensor gave" in done.stderr and not (tmp_path / "raw.csv").exists()
    assert "No space left" in record("/dev/full", 9, status=1).stderr


@pytest.mark.parametrize("name", ["raw.csv", "raw.edf"])
def test_ctrl_c_leaves_a_whole_file(tmp_path, name):
    path = tmp_path / name
    with start_recording(path, "--speed", 20) as recorder:
        wait_until(lambda: path.exists() and path.stat().st_size > 30000)
        recorder.send_signal(signal.SIGINT)
        said = recorder.communicate(timeout=TIMEOUT_S)[1].decode()
    done = vitalsctl("analyse", path, "--site", "finger", "--format", "csv")
    assert recorder.returncode == 0 and not done.stderr
    assert f"saved {len(done.stdout.splitlines()) - 1} s" in said


def test_an_output_that_stalls_loses_no_sample():
    """A second of samples fills this pipe, and nobody reads it until the run's time is over."""
    with start_recording("-", "--seconds", 6, stdout=subprocess.PIPE, pipesize=4096) as recorder:
        with pytest.raises(subprocess.TimeoutExpired):
            recorder.wait(7)
        text = recorder.communicate(timeout=TIMEOUT_S)[0].decode()
    rows = list(csv.DictReader(io.StringIO(text)))
    times = [float(row["time"]) for row in rows]
    # A loaded machine may still hold up a poll; a stalled output would cost four of the seconds.
    assert times == sorted(times) and sum(bool(row["ir"]) for row in rows) > 400


def test_a_terminal_shows_the_quality(tmp_path):
    cues = script(tmp_path, "20 finger no")
    options = ["--simulate", "--speed", 10, "--seconds", 35, "--set", f"simulation.script={cues}"]
    shown = on_terminal("record", tmp_path / "raw.csv", *options)
    assert "] good" in shown and "no finger" in shown and "100.0 Hz" in shown


def light(level, depth):
    return lambda time: level * math.exp(-depth * beat(time * 1.2 % 1))


FOREIGN = [
    ("EEG Fpz-Cz", "uV", -200, 200, 100, math.sin),
    ("Temp oronasal", "degC", 0, 50, 1, lambda time: 25),
    ("Temp skin", "degF", 50, 110, 1, lambda time: 95),
    ("PPG red", "", 90000, 110000, 64, light(100000, 0.005)),
    ("Pleth finger", "", 110000, 130000, 64, light(120000, 0.01)),
    ("Accelerometer X", "m/s²", -20, 20, 25, lambda time: 9.8),
    ("Accelerometer Y", "m/s²", -20, 20, 25, lambda time: 0),
    ("Accelerometer Z", "m/s²", -20, 20, 25, lambda time: 0),
]


@pytest.mark.parametrize("wide", [False, True], ids=["EDF", "BDF"])
def test_another_programs_file_is_read_by_its_labels_and_units(tmp_path, wide):
    (tmp_path / "psg").write_bytes(edf(FOREIGN, 20, wide=wide))
    last = analyse(tmp_path / "psg", site="chest")[-1]
    assert (last["time"], last["posture"]) == ("20", "lying")
    values = [float(last[name]) for name in ["pulse", "spo2", "temp"]]
    assert values == pytest.approx([72, 95.8, 35], abs=0.3)


def test_a_discontinuous_file_keeps_its_gap_through_a_pipe(tmp_path):
    (tmp_path / "psg").write_bytes(edf(FOREIGN, 30, onsets=[*range(15), *range(40, 55)]))
    with subprocess.Popen(["cat", tmp_path / "psg"], stdout=subprocess.PIPE) as cat:
        done = vitalsctl("analyse", "-", "--site=finger", "--format=csv", stdin=cat.stdout)
    pulses = [row["pulse"] for row in csv.DictReader(io.StringIO(done.stdout))]
    assert len(pulses) == 55 and pulses[13] and pulses[54] and not any(pulses[19:40])


def test_unknown_labels_are_listed_and_can_be_named(tmp_path):
    (tmp_path / "psg").write_bytes(edf([FOREIGN[0], ("Ch2", *FOREIGN[4][1:])], 12))
    done = vitalsctl("analyse", tmp_path / "psg", "--site=finger", status=1)
    assert "'EEG Fpz-Cz', 'Ch2'" in done.stderr
    assert float(analyse(tmp_path / "psg", "--columns=-,ir")[-1]["pulse"]) == pytest.approx(
        72, 0.01
    )


@pytest.mark.parametrize(
    "kept, status, words", [(300, 1, "header is cut short"), (-100, 0, "after 11 EDF records")]
)
def test_a_cut_file_is_named_as_such(tmp_path, kept, status, words):
    (tmp_path / "psg").write_bytes(edf(FOREIGN, 12)[:kept])
    assert words in vitalsctl("analyse", tmp_path / "psg", "--site=finger", status=status).stderr
