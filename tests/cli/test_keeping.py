"""Nothing is lost to a poor reading, a report that fails, or a second writer."""

import os
import threading

from harness import PATIENCE, equal, has, main, values

SITE = "--site", "site"
GET_VIDEO = b"\x33"


class Panel:
    """A simulated display that can be cut off, wholly or for one command."""

    def __init__(self, bench, model="pn-55d3"):
        self.direct = bench.sim(model)
        self.drops = lambda request: False
        self.address, self.heard = bench.tap(self.direct, lambda request: b"" if self.drops(request) else request)
        self.entry = {"address": self.address, "model": model}

    def die(self):
        self.drops = lambda request: True

    def revive(self):
        self.drops = lambda request: False


def held(snapshot):
    return [display["values"] for display in snapshot["displays"]]


def test_standby_keeps_the_file(bench):
    for model in "pn-55d3", "pn-46d3", "dsxxmu01", "iiyama", "philips":
        display = "-d", bench.sim(model)
        bench.ctl("snapshot", model, *display)
        saved = bench.stored(model)
        bench.ctl("set", "power=off", *display)
        has(bench.ctl("snapshot", model, *display, status=1)[1], "its earlier settings were kept")
        equal(bench.stored(model), saved)


def test_poor_tiles_keep_their_entries(bench):
    panels = dead, good, partly = [Panel(bench) for _ in range(3)]
    displays = [word for panel in panels for word in ("-d", panel.address)]
    bench.ctl("snapshot", "file", *displays)
    before = held(bench.stored("file"))
    bench.ctl("set", "volume=11", *displays)
    dead.die()
    partly.drops = lambda request: request[7:8] == GET_VIDEO
    has(bench.ctl("snapshot", "file", *displays, status=1)[1], "their earlier settings were kept")
    equal(held(bench.stored("file")), [before[0], {**before[1], "volume": 11}, before[2]])


def test_standby_hides_no_named_snapshot(bench):
    bench.site({"address": bench.sim(), "name": "Left"}, {"address": bench.sim(), "name": "Right"})
    nightly = "snapshot", "--name", "Nightly", *SITE
    equal(bench.ctl(*nightly)[1], "")
    left, right = held(bench.stored()["snapshots"][0])
    bench.ctl("set", "volume=11", *SITE)
    bench.ctl("set", "power=off", "-d", "Left", *SITE)
    has(bench.ctl(*nightly, status=1)[1], "Left could not be read in full, so its earlier settings were kept")
    snapshots = bench.stored()["snapshots"]
    equal(held(snapshots[-1]), [left, {**right, "volume": 11}])
    equal([display.get("kept") for display in snapshots[-1]["displays"]], [True, None])
    has(bench.ctl(*nightly, "-d", "Left", status=1)[1], "No snapshot was saved")
    equal(bench.stored()["snapshots"], snapshots)
    has(bench.ctl("snapshot", "--name", "Hand-over", "-d", "Right", *SITE)[1], "new baseline snapshot")


def test_another_display_replaces_the_file(bench):
    bench.ctl("snapshot", "file", "-d", bench.sim("pn-46d3"))
    bench.ctl("snapshot", "file", "-d", bench.sim("pn-55d3"))
    equal([display["model"] for display in bench.stored("file")["displays"]], ["pn-55d3"])


def test_standby_keeps_the_baseline(bench):
    bench.site({"address": bench.sim(), "name": "Left"}, {"address": bench.sim(), "name": "Right"})
    has(bench.ctl("report", "r.csv", *SITE)[1], "new baseline snapshot for all displays")
    first = bench.stored()["snapshots"]
    equal(bench.ctl("report", "r.csv", *SITE)[1], "")
    bench.ctl("set", "power=off", "-d", "Left", *SITE)
    equal(bench.json("report", "r.csv", *SITE, status=1)["baseline"], "unchanged")
    equal(bench.stored()["snapshots"], first)

    for volume, given, status in (11, (), 1), (12, ("-d", "Right"), 0):
        bench.ctl("set", f"volume={volume}", "-d", "Right", *SITE)
        has(bench.ctl("report", "r.csv", *given, *SITE, status=status)[1], "new baseline snapshot for Right")
        left, right = held(first[0])
        equal(held(bench.stored()["snapshots"][-1]), [left, {**right, "volume": volume}])


def test_a_stored_standby_reading_hides_nothing(bench):
    address = bench.sim()
    bench.site({"address": address}, snapshots=[
        {"name": "Hand-over", "displays": [{"address": address, "values": each}]}
        for each in ({"power": "on", "volume": 11}, {"power": "off"})])
    bench.ctl("restore", "--name", "Hand-over", *SITE)
    equal(bench.json("get", "power", "volume", *SITE)["displays"][0]["values"], {"power": "on", "volume": 11})


def test_a_stored_standby_reading_follows_a_display_that_moved(bench):
    def entry(key, address, **saved):
        return {"key": key, "address": address, "values": saved}

    one, two = bench.sim(), bench.sim()
    bench.site({"key": "a", "address": two}, {"key": "b", "address": one}, snapshots=[
        {"name": "Nightly", "displays": [entry("a", one, volume=11), entry("b", two, volume=22)]},
        {"name": "Nightly", "displays": [entry("b", one, power="off"), entry("a", two, volume=12)]}])
    bench.ctl("restore", "--name", "Nightly", *SITE)
    equal(values(bench.json("get", "volume", *SITE), "volume"), [12, 22])


def test_fail_keeps_the_baseline(bench):
    chain = bench.sim("pn-55d3", "1-2")
    bench.site({"address": "1@" + chain}, {"address": "2@" + chain})
    wall = "wall", "--size", "2x1", "--name", "Lobby", *SITE
    bench.ctl(*wall)
    bench.ctl("set", "tile-position=1", "-d", "2@" + chain)
    has(bench.ctl("report", "r.pdf", *SITE)[1], "FAIL, so no baseline snapshot was saved")
    assert not bench.stored().get("snapshots")

    bench.ctl(*wall)
    equal(bench.json("report", "r.pdf", *SITE)["baseline"], "changed")
    good = bench.stored()["snapshots"]
    bench.ctl("set", "tile-position=1", "volume=11", "-d", "2@" + chain)
    has(bench.ctl("report", "r.pdf", *SITE)[1], "FAIL, so the earlier baseline snapshot was kept")
    equal(bench.json("report", "r.csv", *SITE)["baseline"], "refused")
    equal(bench.stored()["snapshots"], good)


def overlap(bench, slow, first, second):
    """Runs `second` from start to end while `first` has the site open and waits for `slow`."""
    arrived, go = threading.Event(), threading.Event()
    slow.drops = lambda request: arrived.set() or not go.wait(PATIENCE)
    process = bench.start(os.environ["MULLIONCTL"], *first, *SITE, "-d", "Away", "-d", "Slow", "--timeout", "60000")
    assert arrived.wait(PATIENCE)
    second()
    go.set()
    equal(process.wait(PATIENCE), 1)
    return bench.stored()["displays"]


def test_writers_keep_each_others_records(bench):
    slow = Panel(bench)
    bench.site({"address": bench.closed_port(), "model": "pn-55d3", "name": "Away"}, {**slow.entry, "name": "Slow"})
    displays = overlap(bench, slow, ("set", "volume=11"),
                       lambda: bench.ctl("set", "contrast=12", "-d", "Away", *SITE, status=1))
    equal(displays[0]["missed"], {"volume": 11, "contrast": 12})


def test_a_cleared_record_stays_cleared(bench):
    slow = Panel(bench)
    away = {"key": "away", "address": bench.closed_port(), "model": "pn-55d3", "name": "Away"}
    bench.site({**away, "missed": {"contrast": 12}}, {**slow.entry, "name": "Slow"})

    def catch_up():
        bench.site({**away, "address": bench.sim(), "missed": {"contrast": 12}}, {**slow.entry, "name": "Slow"})
        equal(values(bench.json("catch-up", *SITE), "contrast"), [12])

    equal(overlap(bench, slow, ("set", "volume=11"), catch_up)[0]["missed"], {"volume": 11})


main(globals())
