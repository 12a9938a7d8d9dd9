"""`vitalsctl calibrate` recovers what the simulator was told."""

import math
import random
from datetime import datetime, timezone

import pytest
from programs import ROOT, analyse, vitalsctl
from test_probe import CHEST, sections
from test_sensors import script

OBEDIENT = ROOT / "docs/calibrate.script"
FIELD = "magnetometer"
WRIST = "accelerometer.wrist"


def calibrate(cues, *args, settings=None, **options):
    chosen = {"simulation.script": cues, **(settings or {})}
    overrides = [f"--set={name}={value}" for name, value in chosen.items()]
    return vitalsctl("calibrate", "--simulate", "--speed", "max", *overrides, *args, **options)


def numbers(text):
    return [float(word) for word in text.split()]


@pytest.mark.parametrize(
    "chest, field", [("x y z", "x y z"), ("z -x -y", "-y x z"), ("-y -z x", "-z y x")]
)
def test_offsets_gains_and_axes_are_recovered(chest, field):
    mounting = {f"{CHEST}.axes": chest, f"{FIELD}.axes": field}
    done = calibrate(OBEDIENT, settings=mounting)
    found = sections(done.stdout)
    assert "SIMULATED" in done.stdout
    assert (found[CHEST]["axes"], found[FIELD]["axes"]) == (chest, field)
    assert numbers(found[CHEST]["offset"]) == pytest.approx([0.06, -0.11, 0.2], abs=0.005)
    assert numbers(found[CHEST]["gain"]) == pytest.approx([1.05, 0.95, 1.02], abs=0.005)
    assert numbers(found[FIELD]["offset"]) == pytest.approx([60, -35, 80], abs=0.5)
    assert numbers(found[FIELD]["gain"]) == pytest.approx([1, 1, 1], abs=0.015)


def test_axes_alone_ask_for_more_poses_for_the_magnetometer(tmp_path):
    by_way_of_the_side = ["6 tilt 90", "6 roll -90", "14 roll 0"]
    poses = [*by_way_of_the_side, "30 roll 90", "36 tilt 0", "36 roll 0", "36 heading 90"]
    poses += ["42 heading 180", "42 tilt -50", "48 tilt 90", "48 roll -90"]
    mounting = {f"{CHEST}.axes": "z y -x", f"{FIELD}.axes": "y z x", f"{WRIST}.axes": "-x -y z"}
    done = calibrate(script(tmp_path, *poses), "axes", settings=mounting)
    assert {
        f"{name}.axes": keys["axes"] for name, keys in sections(done.stdout).items()
    } == mounting
    assert "right side" in done.stderr


@pytest.mark.parametrize(
    "step, lines, words",
    [
        ("axes", [], "same position as before"),
        ("axes", ["6 tilt 40"], "not flat"),
        ("axes", ["0 activity walk"], "still movement"),
        ("axes", ["6 tilt 90", "6 roll 44"], "askew"),
        ("axes", [f"1 {CHEST}.fault unplugged"], "no answer"),
        ("axes", [f"0 {FIELD}.offset 0 0 -30", "6 tilt 90"], "calibrate offsets` first"),
        ("offsets", [], "measured already"),
        ("offsets", [f"{6 * i} tilt {(30 * i + 180) % 360 - 180}" for i in range(12)], "too few"),
    ],
)
def test_a_wrong_step_is_named_and_nothing_is_written(tmp_path, step, lines, words):
    config = tmp_path / "vitalsd.conf"
    config.write_text("# untouched\n")
    done = calibrate(script(tmp_path, *lines), step, "--config", config, "--write", status=1)
    assert words in done.stderr
    assert config.read_text() == "# untouched\n"


def test_a_magnet_that_comes_and_goes_is_noticed(tmp_path):
    cues = OBEDIENT.read_text().replace("30 roll 0", f"30 roll 0\n30 {FIELD}.offset 40 -10 60")
    done = calibrate(script(tmp_path, cues), "offsets", status=1)
    assert "iron" in done.stderr and FIELD not in sections(done.stdout)


def test_write_keeps_comments_mode_and_every_backup(tmp_path):
    config = tmp_path / "vitalsd.conf"
    old = "# Bed 4\n[Accelerometer.Chest] # strap\n#axes = z y x\nAxes = x y z  # guessed\n\n"
    old += "[gateway]\nname = Room #4\n"
    config.write_text(old)
    config.chmod(0o640)
    for _ in range(2):
        settings = {f"{CHEST}.axes": "z -x -y", f"{FIELD}.chip": "lis3mdl"}
        calibrate(OBEDIENT, "--config", config, "--write", settings=settings)
    new = config.read_text()
    assert set(old.splitlines()) - set(new.splitlines()) == {"Axes = x y z  # guessed"}
    assert "axes = z -x -y  # guessed\n" in new and new.count("offset = ") == 2
    assert config.stat().st_mode & 0o777 == 0o640
    assert (tmp_path / "vitalsd.conf.bak").read_text() == old
    assert len(list(tmp_path.iterdir())) == 3


LAG_S = 17
SECONDS = 420


def simulated_spo2(second):
    return 89 + 9 * math.cos(2 * math.pi * second / 200)


def true_spo2(simulated):
    """What the reference reads: this sensor is not the one of the maker's curve."""
    return 96 - 0.8 * (98 - simulated)


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spo2")
    cues = script(folder, *(f"{s} spo2 {simulated_spo2(s):.2f}" for s in range(SECONDS)))
    (folder / "optical.conf").write_text(f"[optical]\n[simulation]\nscript = {cues}\n")
    path = folder / "finger.csv"
    options = ["--simulate", "--speed", "max", "--config", folder / "optical.conf"]
    vitalsctl("record", path, "--seconds", SECONDS, *options)
    return path


def fit(recording, tmp_path, spo2_at, clock="{second}", **options):
    start = float(recording.read_text().splitlines()[1].split(",")[0])
    rows = ["Time;SpO2 (%);Pulse"]
    for second in range(0, SECONDS, 2):
        time = clock.format(second=second, at=datetime.fromtimestamp(start + second, timezone.utc))
        rows.append(f"{time};{spo2_at(second):.0f};72")
    (tmp_path / "reference.csv").write_text("\r\n".join(rows) + "\r\n")
    arguments = ["spo2", recording, tmp_path / "reference.csv", "--config", "/dev/null"]
    return vitalsctl("calibrate", *arguments, **options)


@pytest.mark.parametrize("clock", ["{second}", "{at:%H:%M:%S}", "{at:%Y-%m-%d %H:%M:%S}"])
def test_an_spo2_table_makes_the_readings_those_of_a_late_noisy_reference(
    recording, tmp_path, clock
):
    noise = random.Random(1)

    def reference(second):
        stray = {100: 0, 102: 127, 200: 70}
        return stray.get(second, true_spo2(simulated_spo2(second - LAG_S)) + noise.gauss(0, 0.5))

    done = fit(recording, tmp_path, reference, clock)
    table = sections(done.stdout)["spo2"]["calibration"]
    # Our own SpO2 is of the last 8 s or so, and therefore late too.
    lag_s = int(done.stderr.split("The reference is ")[1].split()[0])
    assert LAG_S - 9 <= lag_s <= LAG_S - 3
    before, after = analyse(recording), analyse(recording, "--set", f"spo2.calibration={table}")
    pairs = [(float(b["spo2"]), float(a["spo2"])) for b, a in zip(before, after) if b["spo2"]]
    assert len(pairs) > 350
    assert max(abs(new - true_spo2(old)) for old, new in pairs) < 0.6


@pytest.mark.parametrize(
    "spo2_at, words",
    [
        (lambda second: 96 + (simulated_spo2(second) - 89) / 4, "range of 8 points"),
        (lambda second: 90 + 8 * math.sin(second / 9), "does not follow"),
        (lambda second: simulated_spo2(second - 72), "Check their clocks"),
        (lambda second: 0, "only 0 of"),
    ],
)
def test_what_is_no_calibration_is_refused(recording, tmp_path, spo2_at, words):
    done = fit(recording, tmp_path, spo2_at, status=1)
    assert words in done.stderr and not done.stdout
