import json

import pytest
import signals
from programs import analyse, vitalsctl


@pytest.fixture
def finger(tmp_path):
    path = tmp_path / "finger.csv"
    path.write_text(signals.finger(20))
    return path


def test_gives_a_row_for_each_whole_second(finger):
    rows = analyse(finger)
    assert [row["time"] for row in rows] == [str(second) for second in range(1, 21)]
    assert {"pulse_source", "spo2", "breathing", "posture", "activity", "fall"} <= set(rows[0])
    assert (rows[0]["pulse"], rows[0]["pulse_reason"]) == ("", "settling")
    assert float(rows[-1]["pulse"]) == pytest.approx(72, abs=0.2)
    assert float(rows[-1]["spo2"]) == pytest.approx(95.8, abs=0.3)


def test_a_row_depends_only_on_the_samples_up_to_it(finger, tmp_path):
    shorter = tmp_path / "shorter.csv"
    shorter.write_text(signals.finger(12.5))
    assert analyse(shorter) == analyse(finger)[:12]


def test_reads_standard_input_and_writes_json(finger):
    done = vitalsctl("analyse", "-", "--site=finger", "--format=json", input=finger.read_text())
    rows = json.loads(done.stdout)
    assert rows[0]["pulse"] is None
    assert rows[-1]["pulse"] == pytest.approx(72, abs=0.2)
    assert rows[-1]["spo2_calibrated"] is False


def test_the_default_output_is_for_people(finger):
    text = vitalsctl("analyse", finger, "--site", "finger").stdout
    assert "mean 72.0 bpm" in text
    assert "uncalibrated" in text


def test_swapped_leds_are_named_and_one_setting_cures_them(finger):
    swapped = ["--columns", "time,ir,red"]
    done = vitalsctl("analyse", finger, "--site", "finger", *swapped)
    assert done.stderr.count("swap_leds") == 1
    assert not any(row["spo2"] for row in analyse(finger, *swapped))
    assert analyse(finger, *swapped, "--set", "optical.swap_leds=yes") == analyse(finger)


def test_a_file_without_header_or_time_needs_columns_and_rate(finger, tmp_path):
    bare = tmp_path / "bare.csv"
    bare.write_text("".join(line.split(",", 1)[1] for line in finger.open().readlines()[1:]))
    assert "--columns" in vitalsctl("analyse", bare, "--site", "finger", status=1).stderr
    named = ["--columns", "red,ir"]
    assert "--rate" in vitalsctl("analyse", bare, "--site", "finger", *named, status=1).stderr
    assert analyse(bare, *named, "--rate", 50) == analyse(finger)


@pytest.mark.parametrize("row", ["2.000,abc,1", "2.000,1e99,1", "-50,1,1", "1e12,1,1", "2.000,1"])
def test_a_bad_row_is_named_with_its_line(finger, row):
    lines = finger.read_text().splitlines()
    lines[101] = row
    finger.write_text("\n".join(lines))
    assert f"{finger}:102: " in vitalsctl("analyse", finger, "--site", "finger", status=1).stderr


@pytest.mark.parametrize(
    "args",
    [[], ["analyze"], ["analyse"], ["analyse", "-"], ["analyse", "-", "--site", "toe"]]
    + [["analyse", "-", "--site", "finger", extra] for extra in ("--set=a", "--rate=0", "-x", "b")],
)
def test_wrong_usage_exits_with_2(args):
    assert vitalsctl(*args, status=2).stderr


def test_a_missing_file_is_named():
    assert "nowhere.csv" in vitalsctl("analyse", "nowhere.csv", "--site=chest", status=1).stderr


def test_the_summary_says_why_there_is_no_pulse(finger):
    done = vitalsctl("analyse", finger, "--site=finger", "--set=optical.contact_floor=1e6")
    assert "no_finger" in done.stdout.splitlines()[-2] and "contact_floor" in done.stdout
