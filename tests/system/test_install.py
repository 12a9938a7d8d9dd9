"""What make install puts in place, and the shell completion."""

import re
import subprocess

import pytest
from programs import BUILD, ENVIRONMENT, ROOT, vitalsctl

COMPLETE = """
source "$1"; shift
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
_vitalsd "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
printf '%s\\n' "${COMPREPLY[@]}"
"""


def complete(line):
    program, *words = line.split(" ")
    command = ["bash", "-c", COMPLETE, "-", ROOT / "completion/vitalsd.bash", BUILD / program]
    return subprocess.check_output([*command, *words], text=True, env=ENVIRONMENT).split()


def make(target, directory):
    subprocess.run(["make", "-s", "-C", BUILD, target, f"DESTDIR={directory}"], check=True)
    return {str(path.relative_to(directory)) for path in directory.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line, offered",
    [
        ("vitalsd --si", ["--simulate", "--site"]),
        ("vitalsd --speed ", ["max"]),
        ("vitalsd --replay ", []),
        ("vitalsctl ana", ["analyse"]),
        ("vitalsctl --config my.conf ana", ["analyse"]),
        ("vitalsctl --config ", []),
        ("vitalsctl analyse ", []),
        ("vitalsctl analyse x.csv --fo", ["--format"]),
        ("vitalsctl analyse --site ", ["chest", "finger", "wrist"]),
        ("vitalsctl analyse --format ", ["csv", "json", "text"]),
        ("vitalsctl analyse --site = w", ["wrist"]),
    ],
)
def test_completion(line, offered):
    assert sorted(set(complete(line))) == offered


def test_completion_offers_only_commands_and_knows_their_options():
    commands = complete("vitalsctl ")
    assert "analyse" in commands
    for command in commands:
        options = re.findall(r"^  (--\S+)", vitalsctl(command, "--help").stdout, re.MULTILINE)
        assert set(options) <= set(complete(f"vitalsctl {command} --"))


def test_make_install_gives_a_whole_service_and_respects_the_settings(tmp_path):
    installed = make("install", tmp_path)
    assert installed >= {
        "etc/vitalsd/vitalsd.conf",
        "usr/local/bin/vitalsctl",
        "usr/local/lib/sysusers.d/vitalsd.conf",
        "usr/local/lib/udev/rules.d/60-vitalsd.rules",
        "usr/local/share/bash-completion/completions/vitalsctl",
        "usr/local/share/doc/vitalsd/docs/install.md",
        "usr/local/share/man/man8/vitalsd.8",
    }
    unit = (tmp_path / "usr/local/lib/systemd/system/vitalsd.service").read_text()
    assert "ExecStart=/usr/local/bin/vitalsd --config /etc/vitalsd/vitalsd.conf\n" in unit
    settings = tmp_path / "etc/vitalsd/vitalsd.conf"
    settings.write_text("[thermometer]\n")
    make("install", tmp_path)
    assert make("uninstall", tmp_path) == {"etc/vitalsd/vitalsd.conf"}
    assert settings.read_text() == "[thermometer]\n"
