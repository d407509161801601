"""The history command, restore --at, and a history whose file is in trouble."""

import contextlib
import csv
import datetime
import hashlib
import os
import shutil
import sqlite3

from harness import DATA, equal, has, main, values
from owners import serve

SITE = ("--site", "site")


def now():
    return datetime.datetime.now().astimezone().isoformat()


def file_of(bench, site="site"):
    name = hashlib.sha1(os.fsencode(os.path.realpath(bench.folder / site))).hexdigest()
    path = bench.folder / "state/mullion/history" / f"{name}.sqlite"
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def lobby(bench, *names):
    addresses = [bench.sim() for _ in names]
    bench.site(*({"key": f"k{n}", "address": address, "name": name, "model": "pn-55d3"}
                 for n, (address, name) in enumerate(zip(addresses, names))))
    return addresses


def listed(bench, *words, site="site"):
    entries = bench.json("history", "--site", site, *words)["history"]
    return [(entry["name"], entry["by"], entry["feature"], entry["to"]) for entry in entries]


def test_changes(bench):
    a, _ = lobby(bench, "A", "B")
    equal(bench.json("history", *SITE), {"history": []})
    bench.ctl("set", "brightness=20", "-d", a)
    bench.ctl("set", "brightness=30", "-d", "A", *SITE)
    between = now()
    bench.ctl("set", "tile-enabled=on", "-d", "B", *SITE)
    bench.ctl("set", "brightness=35", "-d", a)
    bench.ctl("get", "brightness", *SITE)

    first = bench.json("history", *SITE)["history"][0]
    assert datetime.datetime.fromisoformat(first.pop("time")).tzinfo
    equal(first, {"by": "command", "address": f"1@{a}", "name": "A", "feature": "brightness", "from": 20, "to": 30})
    tiled, outside = ("B", "command", "tile-enabled", True), ("A", "outside", "brightness", 35)
    equal(listed(bench, "--since", between), [tiled, outside])
    equal(listed(bench, "--until", between), [("A", "command", "brightness", 30)])
    equal(listed(bench, "-d", "B"), [tiled])
    equal(listed(bench, "--feature", "tile-enabled"), [tiled])
    equal(listed(bench, "--by", "outside"), [outside])
    has(bench.ctl("history", *SITE)[0], "  outside  A: brightness=35, was 30\n")


def test_restore_at(bench):
    a, _ = lobby(bench, "A", "B")
    bench.refused("no history yet", "restore", "--at", now(), *SITE)
    bench.ctl("set", "brightness=30", "contrast=31", *SITE)
    then = now()
    bench.ctl("set", "brightness=60", *SITE)
    bench.ctl("set", "contrast=5", "-d", a)
    bench.ctl("restore", "--at", then, "-d", "A", *SITE)
    held = bench.json("get", "brightness", "contrast", *SITE)
    equal((values(held, "brightness"), values(held, "contrast")), ([30, 60], [31, 31]))
    bench.ctl("status", *SITE)
    bench.refused("does not go back", "restore", "--at", "2001-01-01", *SITE)
    bench.refused("in the future", "restore", "--at", "2999-01-01", *SITE)


def test_through_an_owner_that_is_killed(bench):
    lobby(bench, "A")
    process = serve(bench)
    bench.ctl("set", "brightness=30", *SITE)
    then = now()
    bench.ctl("set", "brightness=60", *SITE)
    bench.ctl("history", "served.csv", *SITE)
    has((bench.folder / "served.csv").read_text(), "brightness,30,60")
    bench.ctl("restore", "--at", then, *SITE)
    process.kill()
    process.wait()
    equal(listed(bench), [("A", "command", "brightness", value) for value in (30, 60, 30)])


def test_bad_usage(bench):
    lobby(bench, "A")
    bench.refused("needs --site", "history")
    bench.refused("is not a time", "history", "--since", "Tuesday", *SITE)
    bench.refused("must be later", "history", "--since", "2026-03-02", "--until", "2026-03-01", *SITE)
    bench.refused("No model has a feature", "history", "--feature", "NONSENSE", *SITE)
    bench.refused("--by takes", "history", "--by", "me", *SITE)
    bench.refused("neither", "history", "--samples", "--by", "window", *SITE)
    bench.refused("not in the site", "history", "-d", bench.closed_port(), *SITE)
    bench.refused("is not a time", "restore", "--at", "", *SITE)
    bench.refused("takes the place", "restore", "file", "--at", "2026-03-01", *SITE)
    bench.refused("site", "history", "site", *SITE)
    equal(len(bench.stored()["displays"]), 1)


def test_export(bench):
    lobby(bench, "=A, \"1\"'; DROP TABLE entries")
    bench.ctl("set", "brightness=30", *SITE)
    temperature = values(bench.json("get", "temperature", "operating-hours", *SITE), "temperature")[0]
    bench.ctl("history", "changes.csv", *SITE)
    bench.ctl("history", "samples.csv", "--samples", *SITE)
    change, sample = (next(csv.DictReader((bench.folder / name).read_text("utf-8-sig").splitlines()))
                      for name in ("changes.csv", "samples.csv"))
    equal((change["Name"], change["By"], change["To"]), ("'=A, \"1\"'; DROP TABLE entries", "command", "30"))
    equal(sample["Temperature"], str(temperature))


def test_format_1(bench):
    """The sample spans weeks, so it is also printed in parts."""
    bench.site({"key": "k0", "address": bench.closed_port(), "name": "Lobby"})
    shutil.copy(DATA / "format-1.history", file_of(bench))
    bench.env["TZ"] = "UTC"
    entries = bench.json("history", *SITE)["history"]
    equal([(entry["time"], entry["by"], entry.get("feature") or entry["event"], entry.get("from"), entry.get("to"))
           for entry in entries],
          [("2026-03-02T09:00:00+00:00", "window", "brightness", 30, 40),
           ("2026-03-03T09:00:00+00:00", "command", "mute", False, True),
           ("2026-03-20T09:00:00+00:00", "outside", "input", "hdmi1", "dp1"),
           ("2026-04-20T09:00:00+00:00", "outside", "unreachable", None, None),
           ("2026-04-20T10:00:00+00:00", "outside", "back", None, None)])
    equal(entries[-1]["ends"], "unreachable")
    equal([(sample["temperature"], sample["operating-hours"]) for sample in bench.json("history", "--samples", *SITE)["samples"]],
          [(41, 100), (43, None)])


def test_damaged(bench):
    lobby(bench, "A")
    sample = (DATA / "format-1.history").read_bytes()
    for number, damaged in enumerate([b"rubbish" * 999, sample[:5000], sample[:4096] + b"\xff" * (len(sample) - 4096)]):
        file_of(bench).write_bytes(damaged)
        has(bench.ctl("set", f"brightness={number}", *SITE)[1], "The history was damaged")
        equal(listed(bench), [("A", "command", "brightness", number)])
        equal(file_of(bench).with_suffix(f".sqlite.{number + 1}.damaged").read_bytes(), damaged)


def test_newer(bench):
    lobby(bench, "A")
    bench.ctl("set", "brightness=1", *SITE)
    with contextlib.closing(sqlite3.connect(file_of(bench))) as database:
        database.execute("PRAGMA user_version = 2")
    before = file_of(bench).read_bytes()
    has(bench.ctl("set", "brightness=2", *SITE)[1], "newer release")
    has(bench.ctl("history", *SITE, status=1)[1], "newer release")
    equal(file_of(bench).read_bytes(), before)


def test_locked(bench):
    lobby(bench, "A")
    bench.ctl("set", "brightness=1", *SITE)
    with contextlib.closing(sqlite3.connect(file_of(bench), isolation_level=None)) as database:
        database.execute("BEGIN IMMEDIATE")
        has(bench.ctl("set", "brightness=2", *SITE)[1], "locked")
        equal(listed(bench), [("A", "command", "brightness", 1)])


def test_nowhere_to_write(bench):
    lobby(bench, "A")
    file_of(bench).parent.rmdir()
    (bench.folder / "state/mullion/history").write_text("a file in the folder's place")
    has(bench.ctl("set", "brightness=2", *SITE)[1], "not being kept")
    equal(listed(bench), [])


def test_site_moved(bench):
    lobby(bench, "A")
    bench.ctl("set", "brightness=1", *SITE)
    (bench.folder / "site").rename(bench.folder / "moved")
    bench.site({"key": "other", "address": bench.closed_port()})
    equal(listed(bench), [])
    equal(listed(bench, site="moved"), [("A", "command", "brightness", 1)])


def test_from_cron(bench):
    lobby(bench, "A")
    bench.ctl("set", "brightness=1", *SITE)
    del bench.env["XDG_STATE_HOME"]
    bench.ctl("set", "brightness=2", *SITE)
    equal([entry[3] for entry in listed(bench)], [1, 2])


main(globals())
