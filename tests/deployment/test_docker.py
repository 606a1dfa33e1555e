"""What can be checked of the image and the compose file without a Docker engine."""

import json
import re
import tomllib
from pathlib import Path

import pytest
import yaml

from ratingbook.infrastructure.storage.location import Location
from ratingbook.interfaces import serving
from ratingbook.interfaces.settings import PREFIX, load_settings
from tests.cli.terminal import Terminal

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "docker/Dockerfile").read_text()
SERVICES = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())["services"]


def instructions(name):
    return re.findall(rf"^{name} (.+)", DOCKERFILE, re.MULTILINE)


@pytest.mark.parametrize("service", ["api", "scheduler"])
def test_compose_hands_on_every_setting_and_names_its_own_database(service, monkeypatch):
    ours = {k: v for k, v in SERVICES[service]["environment"].items() if k.startswith(PREFIX)}
    assert SERVICES[service]["env_file"] == [".env"]
    assert set(ours) == {"RATINGBOOK_DB"}  # one that is named here would override the file's
    for name, value in ours.items():
        monkeypatch.setenv(name, value or "")
    url = Location(load_settings().db).url
    owner = SERVICES[url.host]["environment"]["POSTGRES_USER"]
    assert (url.username, url.database, url.password) == (owner, owner, None)


def test_there_is_no_default_password_and_only_the_api_is_published():
    passwords = [
        v for s in SERVICES.values() for k, v in s["environment"].items() if "PASSWORD" in k and v
    ]
    assert [each.partition("?")[0] for each in passwords] == ["${POSTGRES_PASSWORD:"] * 3
    assert [port for each in SERVICES.values() for port in each.get("ports", [])] == [
        "127.0.0.1:8000:8000"
    ]


def test_the_start_commands_are_understood(monkeypatch, file_db, clock):
    def note(settings, announce, **options):
        started.append(options)

    started = []
    monkeypatch.setattr(serving, "serve", note)
    monkeypatch.setattr(serving, "run_scheduler", note)
    default = json.loads(*instructions("CMD"))
    for command in (default, SERVICES["api"]["command"], SERVICES["scheduler"]["command"]):
        Terminal(file_db, clock).text("", *command)
    port = int(*instructions("EXPOSE"))
    assert [(each.get("port"), each.get("scheduler")) for each in started] == [
        (port, True),
        (port, False),
        (None, None),
    ]


def test_the_image_has_every_package_and_does_not_run_as_root():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    copied = {
        name for line in instructions("COPY") if "--from" not in line for name in line.split()[:-1]
    }
    assert copied >= {*project["tool"]["setuptools"]["package-dir"].values(), "requirements.lock"}
    assert all((ROOT / name).exists() for name in copied)
    assert instructions("USER") == ["10001:10001"]
