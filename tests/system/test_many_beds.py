"""The Mosquitto examples, as shipped, with real daemons."""

import base64
import hashlib
import signal
import subprocess

import pytest
from browser import Browser
from example_site import Site
from programs import wait_until

FALL = "20 fallen yes\n30 fallen no\n"
BRIDGE = "vitalsd-bridge/ward-a"
ACCOUNTS = ["bed-4", "bed-5", "nurse", "screen", "home-assistant", "ward-a"]
# Who may write each topic. Nobody else may.
WRITERS = {
    "vitalsd/bed-4/state": {"bed-4", "ward-a"},
    "vitalsd/bed-4/status": {"bed-4", "ward-a"},
    "vitalsd/bed-5/alarms": {"bed-5", "ward-a"},
    "vitalsd/bed-4/set/acknowledge": {"nurse", "home-assistant"},
    "vitalsd/bed-5/set/activity": {"nurse", "home-assistant"},
    "homeassistant/device/bed-4/config": {"bed-4", "ward-a"},
    "homeassistant/status": {"home-assistant"},
    "vitalsd/nurse/status": {"ward-a"},
    "vitalsd/screen/status": {"ward-a"},
    "vitalsd/home-assistant/status": {"ward-a"},
    "homeassistant/device/nurse/config": {"ward-a"},
    BRIDGE: {"ward-a"},
    "elsewhere": set(),
}


@pytest.fixture
def site(tmp_path):
    with Site(tmp_path / "site") as running:
        yield running


@pytest.fixture
def ward(tmp_path, site):
    """Bridged to `site`."""
    with Site(tmp_path / "ward", central=site) as running:
        wait_for_latest(site.log_in("nurse", BRIDGE), BRIDGE, lambda up: up == "1")
        yield running


def has_fall(alarms):
    return any(alarm["kind"] == "fall" for alarm in alarms["active"])


def wait_for_latest(client, topic, predicate):
    wait_until(lambda: any(map(predicate, client.payloads(topic)[-1:])), f"the latest {topic}")


def test_each_account_writes_only_what_is_its_own(site):
    writers = {t: {user for user in ACCOUNTS if site.may_write(user, t)} for t in WRITERS}
    assert writers == WRITERS


def test_a_gateway_reads_only_its_own_commands(site):
    gateway = site.log_in("bed-4")
    site.log_in("bed-5").publish("vitalsd/bed-5/alarms", "theirs", retain=True)
    site.log_in("home-assistant").publish("homeassistant/status", "online")
    nurse = site.log_in("nurse")
    nurse.publish("vitalsd/bed-5/set/acknowledge", "all")
    nurse.publish("vitalsd/bed-4/set/acknowledge", "all")
    gateway.wait_for("bed-4/set/acknowledge")
    heard = [message.topic for message in gateway.messages]
    assert heard == ["homeassistant/status", "vitalsd/bed-4/set/acknowledge"]


@pytest.mark.parametrize(
    "login", [[], ["-u", "bed-4", "-P", "wrong"], ["-u", "bridge"], ["-u", "bridge", "-P", ""]]
)
def test_nobody_gets_in_without_a_password(site, login):
    assert "Connection error: Not authorized" in site.try_to_publish("vitalsd/bed-4/state", *login)


def test_a_gateway_works_in_full_under_the_acl(site):
    home = site.log_in("home-assistant")
    daemon = site.gateway("bed-4", FALL, speed=20)
    for topic in ["state", "health", "history", "rhythm", "event", "minute", "config"]:
        home.wait_for(f"bed-4/{topic}")
    home.wait_for("alarms", has_fall)
    assert site.follow("mosquitto_sub $login").startswith("vitalsd/bed-4/state {")
    wait_for_latest(home, "alarms", lambda alarms: not has_fall(alarms))
    home.publish("homeassistant/status", "online")
    wait_until(lambda: len(home.on("config")) > 1, "discovery to be sent again")
    daemon.kill()
    home.wait_for("bed-4/status", lambda status: status == "offline")


def test_a_daemon_set_to_another_beds_id_cannot_speak_for_it(site):
    nurse = site.log_in("nurse")
    daemon = site.gateway("bed-5", settings={"gateway.id": "bed-4"}, speed=60)
    wait_until(lambda: "not authori" in daemon.log.lower(), "the refusal in the log")
    daemon.kill()
    site.gateway("bed-5")
    nurse.wait_for("bed-5/state")
    assert [message.topic for message in nurse.messages if "bed-4" in message.topic] == []


def test_a_bed_is_added_without_a_restart(site):
    site.follow("bed-6.password")
    site.reload()
    site.gateway("bed-6")
    site.log_in("nurse").wait_for("bed-6/state")


def test_the_page_works_over_tls_and_a_screen_cannot_acknowledge(site):
    key = subprocess.check_output(
        ["openssl", "pkey", "-in", site.directory / "broker.key", "-pubout", "-outform", "DER"]
    )
    trusted = base64.b64encode(hashlib.sha256(key).digest()).decode()
    site.gateway("bed-4", FALL)
    with Browser(f"--ignore-certificate-errors-spki-list={trusted}") as browser:
        browser.open(site.start_tunnel())
        browser.sign_in("screen", site.password("screen"))
        browser.press(".alarm[data-kind=fall] button")
        browser.wait_for_text("may not send commands")
        browser.press("#sign-out")
        browser.sign_in("nurse", site.password("nurse"))
        browser.press(".alarm[data-kind=fall] button")
        browser.wait_for_card("bed-4", lambda card: card["pulse"] and not card["alarms"])


def test_a_bridge_carries_topics_up_and_commands_down(site, ward):
    home = site.log_in("home-assistant")
    daemon = ward.gateway("bed-4", FALL, speed=20)
    for topic in ["state", "event", "minute"]:
        home.wait_for(f"bed-4/{topic}")
    home.wait_for("alarms", has_fall)
    latecomer = site.log_in("home-assistant")
    for topic in ["status", "alarms", "health", "history", "rhythm", "config"]:
        latecomer.wait_for(f"bed-4/{topic}")
        assert latecomer.on(f"bed-4/{topic}")[0].retain
    assert latecomer.on("bed-4/status")[0].properties == {"origin": "simulation"}

    home.publish("vitalsd/bed-4/set/acknowledge", "all")
    wait_for_latest(home, "alarms", lambda alarms: not has_fall(alarms))
    home.publish("homeassistant/status", "online")
    wait_until(lambda: len(home.on("config")) > 1, "discovery to be sent again")
    daemon.kill()
    home.wait_for("bed-4/status", lambda status: status == "offline")
    assert site.log_in("nurse").wait_for("bed-4/status") == "offline"


def test_a_bridge_that_falls_silent_is_told_at_the_centre(site, ward):
    nurse = site.log_in("nurse")
    ward.gateway("bed-4")
    nurse.wait_for("bed-4/state")
    ward.process.send_signal(signal.SIGSTOP)
    wait_for_latest(nurse, BRIDGE, lambda up: up == "0")
    latecomer = site.log_in("nurse")
    assert latecomer.wait_for(BRIDGE) == "0"
    assert not latecomer.on("state")


def test_what_happened_while_the_centre_was_away_arrives(site, ward):
    site.shut_down()
    at_ward = ward.log_in("nurse")
    wait_for_latest(at_ward, BRIDGE, lambda up: up == "0")
    daemon = ward.gateway("bed-4", FALL, speed=60)
    wait_until(lambda: len(at_ward.on("minute")) >= 3, "three minutes")
    daemon.stop()
    ward.shut_down()

    nurse = site.start().log_in("nurse")
    ward.start()
    stored = ward.gateways[0].query("SELECT id FROM minutes")
    wait_until(lambda: len(nurse.on("minute")) >= len(stored), "every minute")
    assert {row["id"] for row in nurse.payloads("minute")} == {row["id"] for row in stored}
    nurse.wait_for("event", lambda event: event["kind"] == "fall")
    nurse.wait_for("alarms", has_fall)
    assert nurse.wait_for("bed-4/status") == "offline"
    assert not nurse.on("state")


@pytest.mark.parametrize("retain", [False, True])
def test_a_command_given_while_the_bridge_was_down_is_not_obeyed_later(site, ward, retain):
    nurse = site.log_in("nurse")
    ward.shut_down()
    wait_for_latest(nurse, BRIDGE, lambda up: up == "0")
    nurse.publish("vitalsd/bed-4/set/acknowledge", "all", retain=retain)
    site.shut_down()

    at_ward = ward.start().log_in("nurse")
    ward.gateway("bed-4", FALL, speed=20)
    at_ward.wait_for("alarms", has_fall)
    nurse = site.start().log_in("nurse")
    nurse.wait_for("bed-4/state")

    def later_command_is_obeyed():
        nurse.publish("vitalsd/bed-4/set/activity", "walk")
        return at_ward.payloads("state")[-1]["activity_choice"] == "walk"

    wait_until(later_command_is_obeyed, "a later command")
    assert has_fall(ward.log_in("nurse").wait_for("alarms"))
