"""What the built daemon publishes to a real Mosquitto, and how it bears the broker's faults."""

import os
import signal
import socket
import subprocess
from pathlib import Path

import pytest
from backlog import START, START_UNIX, add_minutes, replay, script, unix, unsent
from broker import Broker, free_port
from fake_system import build_preload
from programs import wait_until

PASSWORD = "correct horse battery"
QUICK_RETRY = {"mqtt.retry_max": 0.5}


def network_thread_spins(running):
    """A thread that waits has used some milliseconds; one that spins, seconds."""
    tasks = Path(f"/proc/{running.process.pid}/task").glob("*/stat")
    (stat,) = [text for text in map(read_if_there, tasks) if "(network)" in text]
    fields = stat.rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK") > 1


def read_if_there(path):
    """The thread of a connection attempt may end at any moment."""
    try:
        return path.read_text()
    except OSError:
        return ""


def replay_and_listen(daemon, broker, seconds, **options):
    heard = broker.subscribe()
    replay(daemon, seconds, broker=broker, **options)
    wait_until(lambda: heard.payloads("status")[-2:] == ["online", "offline"], "the farewell")
    return heard


def test_a_replay_at_full_speed_publishes_every_second_in_order(daemon, broker):
    states = replay_and_listen(daemon, broker, 600).payloads("state")
    assert [unix(state) - START_UNIX for state in states] == list(range(1, 601))
    assert len({tuple(state) for state in states}) == 1
    assert {"pulse", "spo2", "breathing", "temp", "posture", "activity"} <= set(states[0])
    assert states[0]["pulse"] is None and states[0]["pulse_reason"]
    assert states[-1]["pulse"] == pytest.approx(72, abs=0.5)


def test_each_topic_has_its_qos_and_retain_and_is_marked(daemon, broker):
    heard = replay_and_listen(daemon, broker, 5)
    assert {(m.topic, m.qos, m.retain) for m in heard.messages} >= {
        ("vitalsd/bed/status", 1, True),
        ("vitalsd/bed/state", 0, False),
        ("vitalsd/bed/minute", 1, False),
        ("vitalsd/bed/health", 1, True),
    }
    for message in heard.messages:
        marks = message.properties if message.topic.endswith("status") else message.payload
        assert marks["origin"] == "replay"


def test_a_minute_has_every_column_of_its_row(daemon, broker):
    minutes = replay_and_listen(daemon, broker, 150, env={"TZ": "IST-5:30"}).payloads("minute")
    rows = daemon.query("SELECT * FROM minutes ORDER BY id")
    assert minutes[0]["time"] == "2040-01-01T05:30:00+05:30"
    assert [{**{name: m[name] for name in rows[0]}, "time": unix(m)} for m in minutes] == rows
    assert unsent(daemon) == 0


def test_keys_differ_after_the_database_is_replaced_or_restored(daemon, broker):
    heard = broker.subscribe()
    replay(daemon, 5, broker=broker)
    backup = daemon.database.read_bytes()
    for contents in (backup, backup, b""):
        daemon.database.write_bytes(contents)
        replay(daemon, 5, broker=broker)
    wait_until(lambda: heard.payloads("status").count("offline") == 4, "four runs")
    assert [minute["id"] for minute in heard.payloads("minute")] == [1, 2, 2, 1]
    assert len({minute["key"] for minute in heard.payloads("minute")}) == 4


def test_health_tells_of_sensors_backlog_and_a_name_that_stays_text(daemon, broker):
    name = '<img src=x> "é" \\'
    heard = broker.subscribe()
    daemon.simulate(70, broker=broker, settings={"gateway.name": name})
    heard.wait_for("status", lambda status: status == "offline")
    health = heard.payloads("health")[-1]
    assert (health["name"], health["origin"], health["backlog"]) == (name, "simulation", 0)
    optical = health["sensors"]["optical"]
    assert (optical["condition"], optical["lost_samples"]) == ("ok", 0)
    assert optical["samples"] > 0


def test_what_an_absent_broker_missed_goes_out_once_in_a_later_run(daemon, broker):
    log = replay(daemon, 150, settings={"mqtt.port": free_port()}).log
    assert log.count("Connection refused") == 1 and "later run: 3" in log
    heard = broker.subscribe()
    daemon.simulate(5, "--start", START, broker=broker)
    daemon.simulate(5, "--start", START, broker=broker)
    wait_until(lambda: heard.payloads("status").count("offline") == 2, "both runs")
    assert [(minute["id"], minute["origin"]) for minute in heard.payloads("minute")] == list(
        enumerate(["replay"] * 3 + ["simulation"] * 2, 1)
    )


def test_a_backlog_goes_in_order_behind_live_values_and_survives_a_broker_crash(daemon, broker):
    rows = 2000
    replay(daemon, 5)
    add_minutes(daemon, rows - 1)
    heard = broker.subscribe()
    running = daemon.start("--simulate", "--speed", 10, broker=broker)
    heard.wait_for("minute", lambda minute: minute["id"] == rows // 2)
    broker.stop()
    before = [minute["id"] for minute in heard.payloads("minute")]
    assert before == list(range(1, len(before) + 1))
    assert heard.payloads("state") and 0 not in [
        health["backlog"] for health in heard.payloads("health")
    ]
    running.wait_for_log("lost the broker")
    running.process.send_signal(signal.SIGSTOP)  # so that the subscriber is back first
    heard = broker.start().subscribe()
    running.process.send_signal(signal.SIGCONT)
    heard.wait_for("minute", lambda minute: minute["id"] == rows)
    after = [minute["id"] for minute in heard.payloads("minute")]
    assert after == list(range(after[0], after[-1] + 1))
    assert after[0] > 1


def test_retained_topics_return_after_a_broker_restart_and_a_kill_fires_the_will(daemon, broker):
    broker.stop()
    # So slow that `health` is not due again during the test.
    running = daemon.start("--simulate", "--speed", 0.1, broker=broker, settings=QUICK_RETRY)
    running.wait_for_log("cannot connect")
    for _ in range(2):
        broker.stop()
        heard = broker.start().subscribe()
        heard.wait_for("status", lambda status: status == "online")
        heard.wait_for("health")
    running.kill()
    heard.wait_for("status", lambda status: status == "offline")
    assert heard.on("status")[-1].properties == {"origin": "simulation"}
    assert broker.subscribe().wait_for("status") == "offline"


def test_a_frozen_broker_is_given_up_and_no_minute_counts_as_sent(daemon, broker):
    heard = broker.subscribe()
    settings = {"mqtt.keepalive": 5, **QUICK_RETRY}
    running = daemon.start("--simulate", "--speed", 60, broker=broker, settings=settings)
    heard.wait_for("minute")
    broker.process.send_signal(signal.SIGSTOP)
    running.wait_for_log("does not answer")
    waiting = unsent(daemon)
    assert waiting > 0
    broker.process.send_signal(signal.SIGCONT)
    last = daemon.query("SELECT max(id) AS id FROM minutes")[0]["id"]
    wait_until(lambda: {m["id"] for m in heard.payloads("minute")} >= set(range(1, last + 1)))


def test_a_denied_minute_stays_in_the_backlog_until_it_is_allowed(daemon, tmp_path):
    acl = tmp_path / "acl"
    acl.write_text("topic deny vitalsd/bed/minute\ntopic readwrite vitalsd/#\n")
    replay(daemon, 150)
    with Broker(tmp_path, f"acl_file {acl}") as broker:
        heard = broker.subscribe()
        running = daemon.start("--simulate", "--speed", 10, broker=broker, settings=QUICK_RETRY)
        running.wait_for_log("refuses vitalsd/bed/minute: Not authorized")
        heard.wait_for("health", lambda health: health["sensors"]["optical"]["samples"] > 500)
        assert unsent(daemon) >= 3
        acl.write_text("topic readwrite vitalsd/#\n")
        broker.process.send_signal(signal.SIGHUP)
        for row in (1, 2, 3):
            heard.wait_for("minute", lambda minute, row=row: minute["id"] == row)
        assert running.stop().log.count("refuses vitalsd/") == 1


def test_a_stuck_name_lookup_holds_up_neither_the_store_nor_stopping(daemon, tmp_path):
    resolver = {"LD_PRELOAD": build_preload("slow_lookup", tmp_path)}
    done = replay(daemon, 150, settings={"mqtt.host": "localhost"}, env=resolver)
    assert "stuck looking up localhost" in done.log
    assert unsent(daemon) == 3


def test_an_address_that_drops_packets_is_given_up_after_the_keepalive(daemon):
    # With its queue full, a listener drops the packets that ask to connect.
    with socket.create_server(("127.0.0.1", 0), backlog=0) as peer:
        with socket.create_connection(peer.getsockname()):
            settings = {"mqtt.port": peer.getsockname()[1], "mqtt.keepalive": 5}
            running = daemon.start("--simulate", "--speed", 0.1, settings=settings)
            wait_until(lambda: "does not answer" in running.log, "giving up", timeout=60)


def test_a_denied_event_is_kept_and_holds_back_no_minute(daemon, tmp_path):
    acl = tmp_path / "acl"
    acl.write_text("topic deny vitalsd/bed/event\ntopic readwrite vitalsd/#\n")
    settings = {**script(daemon, "0 optical.fault unplugged"), **QUICK_RETRY}
    with Broker(tmp_path, f"acl_file {acl}") as broker:
        heard = broker.subscribe()
        running = daemon.start("--simulate", "--speed", 60, broker=broker, settings=settings)
        running.wait_for_log("refuses vitalsd/bed/event")
        heard.wait_for("minute", lambda minute: minute["id"] == 2)
        assert not network_thread_spins(running)
        acl.write_text("topic readwrite vitalsd/#\n")
        broker.process.send_signal(signal.SIGHUP)
        assert heard.wait_for("event")["kind"] == "sensor_fault"


def test_a_refused_login_is_tried_again_with_the_renewed_password(daemon, tmp_path):
    users, password = tmp_path / "users", tmp_path / "password"
    subprocess.run(["mosquitto_passwd", "-c", "-b", users, "bed", PASSWORD], check=True)
    password.write_text(f"in{PASSWORD}\n")
    settings = {"mqtt.user": "bed", "mqtt.password_file": password, **QUICK_RETRY}
    with Broker(tmp_path, f"allow_anonymous false\npassword_file {users}") as broker:
        heard = broker.subscribe(login=("bed", PASSWORD))
        running = daemon.start("--simulate", broker=broker, settings=settings)
        running.wait_for_log("refused the login")
        password.write_text(f"{PASSWORD}\r\n", encoding="utf-8-sig")  # as Notepad saves it
        heard.wait_for("state")
        assert PASSWORD not in running.stop().log


def certificate(directory, name):
    """Self-signed, so it is its own authority."""
    cert, key = directory / f"{name}.crt", directory / f"{name}.key"
    subprocess.run(
        ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
        + ["-nodes", "-subj", f"/CN={name}", "-addext", f"subjectAltName=DNS:{name}"]
        + ["-out", cert, "-keyout", key],
        check=True,
        capture_output=True,
    )
    return cert, key


@pytest.fixture
def tls(tmp_path):
    """A broker that asks for a client's certificate, and settings that suit it."""
    server, server_key = certificate(tmp_path, "localhost")
    client, client_key = certificate(tmp_path, "bed")
    port = free_port()
    listener = (
        f"listener {port} 127.0.0.1\ncertfile {server}\nkeyfile {server_key}\n"
        f"cafile {client}\nrequire_certificate true"
    )
    with Broker(tmp_path, listener) as broker:
        yield broker, {
            "mqtt.host": "localhost",
            "mqtt.port": port,
            "mqtt.ca_file": server,
            "mqtt.cert_file": client,
            "mqtt.key_file": client_key,
        }


def test_tls_with_a_client_certificate(daemon, tls):
    broker, settings = tls
    assert len(replay_and_listen(daemon, broker, 150, settings=settings).payloads("minute")) == 3


@pytest.mark.parametrize(
    "fault, complaint",
    [
        ("authority", "certificate verify failed"),
        ("name", "host name verification failed"),
        ("key", "client key"),
    ],
)
def test_a_bad_certificate_is_named_and_nothing_is_published(daemon, tls, fault, complaint):
    broker, settings = tls
    changes = {
        "authority": {"mqtt.ca_file": settings["mqtt.cert_file"]},
        "name": {"mqtt.host": "127.0.0.1"},
        "key": {"mqtt.key_file": settings["mqtt.cert_file"]},
    }
    heard = broker.subscribe()
    running = daemon.start("--simulate", settings={**settings, **changes[fault]})
    running.wait_for_log("cannot connect")
    assert complaint in running.stop().log
    assert not heard.messages


@pytest.mark.parametrize("listens, with_tls", [(True, False), (True, True), (False, True)])
def test_a_mute_or_closed_port_makes_no_busy_loop(daemon, tmp_path, listens, with_tls):
    with socket.socket() as peer:
        peer.bind(("127.0.0.1", 0))
        if listens:
            peer.listen()
        settings = {"mqtt.port": peer.getsockname()[1], "mqtt.keepalive": 5}
        if with_tls:
            settings["mqtt.ca_file"] = certificate(tmp_path, "localhost")[0]
        running = daemon.start("--simulate", "--speed", 0.1, settings=settings)
        running.wait_for_log("does not answer" if listens else "Connection refused")
        assert not network_thread_spins(running)


@pytest.mark.parametrize(
    "settings, complaint",
    [
        ({"gateway.id": "ward/4"}, "gateway.id"),
        ({"gateway.id": "#"}, "gateway.id"),
        ({"gateway.id": "b" * 65}, "too long"),
        ({"mqtt.host": "mqtt://localhost"}, "not empty or a URL"),
        ({"mqtt.password_file": "/absent"}, "needs mqtt.user"),
        ({"mqtt.user": "bed", "mqtt.password_file": "/absent"}, "/absent: No such file"),
        ({"mqtt.user": "bed", "mqtt.password_file": "/dev/null"}, "the file is empty"),
        ({"mqtt.ca_file": "/"}, "mqtt.ca_file: /: Is a directory"),
        ({"mqtt.cert_file": "/absent"}, "need each other"),
    ],
)
def test_check_config_finds(daemon, settings, complaint):
    assert complaint in daemon.run("--check-config", settings=settings, status=1).log


@pytest.mark.parametrize(
    "contents, complaint",
    [(PASSWORD.encode("utf-16"), "UTF-16"), (b"\nsecond", ":1: expected"), (b"x" * 4097, "4096")],
    ids=["utf-16", "blank", "long"],
)
def test_a_password_file_that_would_be_misread_is_refused(daemon, tmp_path, contents, complaint):
    (tmp_path / "password").write_bytes(contents)
    settings = {"mqtt.user": "bed", "mqtt.password_file": tmp_path / "password"}
    assert complaint in daemon.run("--check-config", settings=settings, status=1).log
