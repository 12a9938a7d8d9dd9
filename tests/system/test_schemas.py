"""The schemas themselves. The `broker` fixture checks what every test's daemon publishes."""

import re

import pytest
from backlog import script
from programs import ROOT
from schemas import PUBLISHED, validator


def keys_of(schema):
    for key, inner in schema.get("properties", {}).items():
        yield key
        yield from keys_of(inner)
    for part in ("items", "additionalProperties"):
        if schema.get(part):
            yield from keys_of(schema[part])


def test_every_topic_has_a_schema_that_misses_no_key(daemon, broker):
    heard = broker.subscribe()
    daemon.simulate(70, broker=broker, settings=script(daemon, "10 fallen yes"))
    heard.wait_for("status", lambda status: status == "offline")
    assert {message.topic for message in heard.messages} == {f"vitalsd/bed/{n}" for n in PUBLISHED}
    for name in set(PUBLISHED) - {"status"}:
        payload, is_valid = heard.payloads(name)[-1], validator(name).is_valid
        assert is_valid(payload) and not is_valid({**payload, "new": 1})
        for key in payload:
            assert not is_valid({other: payload[other] for other in payload if other != key})
            assert not is_valid({**payload, key: [[]]})
    validator("set-acknowledge").validate(heard.payloads("alarms")[-1]["active"][0]["id"])
    validator("set-activity").validate(heard.payloads("state")[-1]["activity_choice"])


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_manual_names_every_key(name):
    spans = re.findall(r"`([^`\n]+)`", (ROOT / "docs/mqtt.md").read_text())
    named = set(re.findall(r"\w+", " ".join(spans)))
    assert {name, *keys_of(validator(name).schema)} <= named
