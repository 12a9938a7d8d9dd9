"""Discovery, read as Home Assistant's documentation says that it reads it."""

import math
import re

import pytest
from backlog import replay, script
from broker import Broker
from days import paper_row
from jinja2 import StrictUndefined
from jinja2.sandbox import ImmutableSandboxedEnvironment
from programs import wait_until
from test_days import import_days

CONFIG = "homeassistant/device/bed/config"
TOPICS = ("vitalsd/#", "homeassistant/device/#")
UNITS = {"temperature": {"°C", "°F", "K"}, "duration": {"d", "h", "min", "s"}}
JINJA = ImmutableSandboxedEnvironment(undefined=StrictUndefined)


def shown(entity, heard):
    """Each state that the entity has taken, in order. "None" is unknown."""
    template = JINJA.from_string(entity["value_template"])
    return [template.render(value_json=p) for p in heard.payloads(entity["state_topic"])]


def accepts(entity, state):
    if entity["platform"] == "binary_sensor":
        return state in ("ON", "OFF", "None")
    if "options" in entity:
        return state in [*entity["options"], "None"]
    if "unit_of_measurement" in entity:
        return state == "None" or math.isfinite(float(state))
    return 0 < len(state) <= 255


def check_config(entity):
    device_class, unit = entity.get("device_class"), entity.get("unit_of_measurement")
    if entity["platform"] == "binary_sensor":
        assert device_class in (None, "safety", "problem")
    elif device_class == "enum":
        assert entity["options"] and not unit and "state_class" not in entity
    elif device_class:
        assert unit in UNITS[device_class]
    assert "none" not in [option.lower() for option in entity.get("options", [])]
    if entity["platform"].endswith("sensor"):
        assert ("expire_after" in entity) == entity["state_topic"].endswith("/state")


def test_every_template_gives_what_its_entity_accepts(daemon, broker):
    heard = broker.subscribe(*TOPICS)
    import_days(daemon, row=lambda time: {**paper_row(time), "pulse": 60, "spo2": 95})
    story = script(daemon, "1 activity walk", "25 activity rest", "40 fallen yes", "60 finger no")
    settings = {**story, "gateway.name": 'Room "4" {{ 1 }}'}
    for start in ("2026-01-08T13:00:00Z", "2026-02-01T13:00:00Z"):
        daemon.simulate(100, "--start", start, broker=broker, settings=settings)
    wait_until(lambda: heard.payloads("status").count("offline") == 2)
    config = heard.wait_for(CONFIG)
    assert heard.on(CONFIG)[0].retain and config["origin"]["name"] == "vitalsd"
    assert config["device"]["name"] == 'Room "4" {{ 1 }} (simulated)'
    assert config["availability_topic"] == "vitalsd/bed/status"
    entities = config["components"]
    assert len({entity["unique_id"] for entity in entities.values()}) == len(entities)
    states = {}
    for key, entity in entities.items():
        assert re.fullmatch(r"[\w-]+", key + entity["unique_id"], re.ASCII) and entity["name"]
        check_config(entity)
        if entity["platform"] != "button":
            states[key] = shown(entity, heard)
            assert all(accepts(entity, state) for state in states[key]), key
            assert key == "worn" or set(states[key]) - {"None"}, key
    assert states["spo2"][-1] == "None" and float(states["spo2"][55]) > 90
    assert (states["io"][0], states["io"][-1]) == ("93.3333", "None")
    assert (states["night_spo2"][0], states["night_spo2"][-1]) == ("95.0", "None")
    assert (states["alarm_fall"][0], states["alarm_fall"][-1]) == ("OFF", "ON")
    assert set(states["alarm_help"]) == {"OFF"}
    assert states["alarms"][0] == "No alarm" and "Fall; Still down" in states["alarms"][-1]


def test_the_selector_and_the_button_work(daemon, broker):
    heard = broker.subscribe(*TOPICS)
    settings = script(daemon, "10 fallen yes", "20 fallen no")
    daemon.start("--simulate", "--speed", 10, broker=broker, settings=settings)
    entities = heard.wait_for(CONFIG)["components"]
    select, button = entities["activity_choice"], entities["acknowledge"]
    for option in select["options"]:
        heard.publish(select["command_topic"], option)
        wait_until(lambda option=option: shown(select, heard)[-1:] == [option])
    wait_until(lambda: shown(entities["needs_attention"], heard)[-1] == "ON")
    heard.publish(button["command_topic"], button["payload_press"])
    wait_until(lambda: shown(entities["needs_attention"], heard)[-1] == "OFF")


def test_the_birth_message_brings_the_config_and_every_state_again(daemon, broker):
    heard = broker.subscribe("vitalsd/#", "ha/test/device/#")
    settings = {"mqtt.discovery_prefix": "ha/test"}
    daemon.start("--simulate", "--start", "2026-01-05T13:00:00Z", broker=broker, settings=settings)
    again = ["ha/test/device/bed/config", "status", "alarms", "rhythm", "state"]
    for topic in again:
        heard.wait_for(topic)
    heard.messages.clear()
    heard.publish("ha/test/status", "online")
    for topic in again:
        heard.wait_for(topic)


def test_switching_it_off_removes_the_device(daemon, broker):
    heard = broker.subscribe(*TOPICS)
    replay(daemon, 2, broker=broker)
    assert heard.wait_for(CONFIG)["device"]["name"] == "bed (replayed)"
    replay(daemon, 2, broker=broker, settings={"mqtt.discovery": "no"})
    wait_until(lambda: heard.on(CONFIG)[-1].raw == b"")
    assert heard.on(CONFIG)[-1].retain


def test_a_broker_that_denies_discovery_still_gets_the_rest(daemon, tmp_path):
    acl = tmp_path / "acl"
    acl.write_text("topic readwrite vitalsd/#\n")
    with Broker(tmp_path, f"acl_file {acl}") as broker:
        heard = broker.subscribe()
        running = daemon.start("--simulate", "--speed", 60, broker=broker)
        heard.wait_for("minute", lambda minute: minute["id"] == 3)
        assert running.stop().log.count("lost the broker") <= 2


@pytest.mark.parametrize("prefix", ["ha/#", "+", "/ha", "ha/", "a" * 65])
def test_a_prefix_that_is_no_topic_is_refused(daemon, prefix):
    done = daemon.run("--check-config", settings={"mqtt.discovery_prefix": prefix}, status=1)
    assert "mqtt.discovery_prefix" in done.log
