import importlib.util
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def bare_debian(monkeypatch):
    """The installer's module on a system that lacks two libraries and fonts, with the commands that it runs."""
    spec = importlib.util.spec_from_file_location(
        "system_libraries", Path(__file__).parents[2] / "installer/system_libraries.py"
    )
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    commands = []
    monkeypatch.setattr(module, "_loads", lambda name: name not in ("libEGL.so.1", "libxcb-cursor.so.0"))
    monkeypatch.setattr(module, "_has_fonts", lambda: False)
    monkeypatch.setattr(module.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(
        subprocess, "run", lambda command, **_: commands.append(command) or subprocess.CompletedProcess(command, 0)
    )
    return module, commands


def test_a_user_is_given_the_one_command(bare_debian, monkeypatch):
    (module, commands), said = bare_debian, []
    monkeypatch.setattr(module.os, "geteuid", lambda: 1000, raising=False)
    assert not module.provide(said.append)
    assert commands == []
    assert "sudo apt-get install -y --no-install-recommends fonts-dejavu-core libegl1 libxcb-cursor0" in said[-1]


def test_root_has_them_installed(bare_debian, monkeypatch):
    module, commands = bare_debian
    monkeypatch.setattr(module.os, "geteuid", lambda: 0, raising=False)
    assert module.provide(print)
    assert commands[-1][-3:] == ["fonts-dejavu-core", "libegl1", "libxcb-cursor0"]
