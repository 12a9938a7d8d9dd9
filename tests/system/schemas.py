"""Checks payloads against the JSON Schemas that are shipped."""

import functools
import json
import re

import jsonschema
from programs import ROOT

PUBLISHED = ("status", "state", "minute", "event", "health", "alarms", "rhythm", "history")


def _close(schema):
    """Users must allow for new keys, but the daemon may publish none that is not described."""
    return {**schema, "additionalProperties": False} if "required" in schema else schema


@functools.cache
def validator(name):
    schema = json.loads((ROOT / f"schemas/{name}.json").read_text(), object_hook=_close)
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def check_messages(messages):
    """Checks those of the gateway "bed"; of many that differ only in digits, the first."""
    shapes = set()
    for message in messages:
        name = message.topic.removeprefix("vitalsd/bed/")
        shape = name, re.sub(rb"\d+", b"0", message.raw)
        if name in PUBLISHED and shape not in shapes:
            shapes.add(shape)
            validator(name).validate(message.payload)
