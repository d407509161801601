"""Installs the build into a temporary folder, and reports in TAP. Arguments pick tests by name."""

import functools
import os
import pathlib
import subprocess
import sys
import tempfile
import traceback

ROOT = pathlib.Path(__file__).resolve().parents[2]
APP_ID = "app.mullion.Mullion"
PROGRAMS = "mullion", "mullionctl", "mullion-sim"

_scratch = tempfile.TemporaryDirectory()
SCRATCH = pathlib.Path(_scratch.name)


def equal(got, wanted):
    assert got == wanted, f"got {got!r}, wanted {wanted!r}"


def run(*command, status=0, **env):
    """Returns standard output and standard error together. A status of None accepts any."""
    env = {**os.environ, "XDG_DATA_HOME": SCRATCH / "data", **env}
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, cwd=SCRATCH,
                          env=env, encoding="utf-8", timeout=120, check=False)
    assert status in (None, done.returncode), f"{command}: exit {done.returncode}: {done.stdout}"
    return done.stdout


@functools.cache
def prefix():
    run(os.environ["MESON"], "install", "-C", os.environ["MULLION_BUILD"], "--no-rebuild",
        "--destdir", SCRATCH / "root")
    return SCRATCH / "root" / os.environ["MULLION_PREFIX"].lstrip("/")


def program(name):
    return prefix() / "bin" / name


def shared(name):
    return prefix() / "share" / name


def main(names):
    tests = [test for name, test in names.items()
             if name.startswith("test_") and (len(sys.argv) == 1 or name[5:] in sys.argv)]
    failed = False
    print(f"1..{len(tests)}")
    for number, test in enumerate(tests, 1):
        try:
            test()
            print("ok", number, test.__name__[5:])
        except Exception:
            failed = True
            print("not ok", number, test.__name__[5:])
            for line in traceback.format_exc().splitlines():
                print("#", line)
    sys.exit(failed)
