"""Start HydroDesk from a checkout, with nothing but Python.

    python installer/start.py [ARGS]         runs `hydrodesk ARGS`
    python installer/start.py --test [ARGS]  runs the tests, passing ARGS to pytest
    python installer/start.py --bundle       builds the desktop installer for this platform
    python installer/start.py --tool ARGS    runs `python -m ARGS` with the development tools installed

The first start makes a private environment in `.hydrodesk-env`, or where HYDRODESK_ENV says.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

import system_libraries

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = Path(os.environ.get("HYDRODESK_ENV") or ROOT / ".hydrodesk-env").resolve()
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
VERSIONS = ROOT / "installer" / "tested-versions.txt"
OLDEST_PYTHON = (3, 11)
EXTRAS = {"--test": "dev", "--tool": "dev", "--bundle": "bundle"}


def say(message: str) -> None:
    """On standard error, which leaves standard output to `--json`."""
    print(message, file=sys.stderr, flush=True)


def fail(message: str) -> NoReturn:
    say(message)
    sys.exit(1)


def stamp(name: str) -> Path:
    """A file that exists once `name` is installed for this checkout and these versions."""
    facts = VERSIONS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    return ENVIRONMENT / f"installed-{name}-{hashlib.sha256(facts).hexdigest()[:16]}"


def make_environment() -> None:
    if PYTHON.exists() and subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode == 0:
        return
    if ENVIRONMENT.exists() and any(ENVIRONMENT.iterdir()) and not (ENVIRONMENT / "pyvenv.cfg").exists():
        fail(f"{ENVIRONMENT} holds other files. Set HYDRODESK_ENV to an empty folder.")
    for old in ENVIRONMENT.glob("installed-*"):
        old.unlink()
    command = [sys.executable, "-m", "venv", str(ENVIRONMENT)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode and "ensurepip" in done.stdout + done.stderr:  # Debian ships venv apart from Python
        if not system_libraries.install({"apt-get": [f"python3.{sys.version_info[1]}-venv"]}, say):
            sys.exit(1)
        done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        fail(f"{done.stdout}{done.stderr}Could not make {ENVIRONMENT}. Set HYDRODESK_ENV to a folder you can write to.")


def install(extra: str) -> None:
    """`extra` is one of pyproject's, or empty."""
    name = extra or "run"
    if PYTHON.exists() and any(stamp(each).exists() for each in ([extra] if extra else ["run", *EXTRAS.values()])):
        return
    say(f"Installing HydroDesk in {ENVIRONMENT}. This takes a minute or two, once.")
    make_environment()
    # Relative paths, because pip splits some of its arguments at spaces.
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "-c", "installer/tested-versions.txt"]
    done = subprocess.run([*pip, "-e", f".[{extra}]" if extra else "."], cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        fail(f"{done.stdout[-2000:]}{done.stderr[-3000:]}Installing failed. Check the connection, and start again.")
    for old in set(ENVIRONMENT.glob("installed-*")) - {stamp(each) for each in EXTRAS.values()}:
        old.unlink()
    stamp(name).touch()


def provide_libraries(needed: bool) -> None:
    """Commands that open no window run without Qt's libraries, so a lack stops only those that need them."""
    done = ENVIRONMENT / "system-libraries-found"
    if sys.platform != "linux" or done.exists() or not needed:
        return
    if not system_libraries.provide(say):
        sys.exit(1)
    done.touch()


def opens_window(arguments: list[str]) -> bool:
    return not arguments or arguments[0] == "open" or os.path.isfile(arguments[0])  # noqa: PTH113


def main() -> None:
    if sys.version_info[:2] < OLDEST_PYTHON:
        fail(f"HydroDesk needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    arguments = sys.argv[1:]
    mode = arguments[0] if arguments else ""
    install(EXTRAS.get(mode, ""))
    provide_libraries(needed=mode in ("--test", "--bundle", "report") or opens_window(arguments))
    if mode == "--test":
        os.chdir(ROOT)
        command = [
            str(PYTHON),
            "-m",
            "pytest",
            "--numprocesses=auto",
            "--maxprocesses=4",
            "--dist=worksteal",
            *arguments[1:],
        ]
    elif mode == "--bundle":
        command = [str(PYTHON), str(ROOT / "installer" / "bundle.py"), *arguments[1:]]
    elif mode == "--tool":
        command = [str(PYTHON), "-m", *arguments[1:]]
    else:
        command = [str(PYTHON), "-P", "-m", "hydrodesk", *arguments]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
