"""Scenes on the command line, and deleting snapshots."""

import json
import os
import threading

from harness import equal, has, main, values

SITE = "--site", "site"


def lobby(bench):
    line = bench.sim("pn-46d3", "1-6")
    bench.site(*({"address": f"{n}@{line}"} for n in range(1, 7)))
    bench.ctl("wall", "--size", "3x2", "--name", "Lobby", *SITE)
    return line


def scenes(bench):
    return {scene["name"]: scene["active"] for scene in bench.json("scene", "list", *SITE)["scenes"]}


def test_the_display_that_holds_up_a_recall_is_named(bench):
    is_dead = threading.Event()
    dying, _ = bench.tap(bench.sim(), lambda request: b"" if is_dead.is_set() else request)
    bench.site({"address": bench.sim(), "name": "Left"}, {"address": dying, "name": "Right", "model": "pn-55d3"})
    bench.ctl("scene", "save", "Day", "volume", *SITE)
    is_dead.set()
    ours, theirs = os.openpty()
    bench.env["TERM"] = "xterm"
    process = bench.start(os.environ["MULLIONCTL"], "recall", "Day", *SITE, stderr=theirs)
    os.close(theirs)
    shown = b""
    with open(ours, "rb", buffering=0) as terminal:
        while b"Waiting for Right to come on 1/2" not in shown:
            shown += terminal.read(200)
        process.terminate()
        equal(process.wait(), 1)


def test_recall_brings_the_layout_back(bench):
    lobby(bench)
    bench.ctl("scene", "save", "Day", *SITE)
    equal(scenes(bench), {"Day": True})

    site = bench.stored()
    site["walls"][0]["zones"] = [{"column": 1, "row": 1, "columns": 2, "rows": 2}]
    (bench.folder / "site").write_text(json.dumps(site))
    bench.ctl("set", "tile-enabled=off", "-d", "Lobby C1", "-d", "Lobby C2", *SITE)
    for position, tile in enumerate(["A1", "B1", "A2", "B2"], 1):
        bench.ctl("set", "tile-columns=2", f"tile-position={position}", "-d", f"Lobby {tile}", *SITE)
    bench.ctl("scene", "save", "Event", *SITE)
    equal(scenes(bench), {"Day": False, "Event": True})

    equal(values(bench.json("recall", "Day", *SITE), "tile-columns"), [3, 3, None, 3, 3, None])
    equal(bench.stored()["walls"][0]["zones"], [])
    equal(scenes(bench), {"Day": True, "Event": False})
    bench.ctl("report", "report.csv", *SITE)
    assert "FAIL" not in (bench.folder / "report.csv").read_text()

    bench.ctl("restore", "--name", "Event", *SITE)
    equal(bench.stored()["walls"][0]["zones"], site["walls"][0]["zones"])


def test_chosen_features_and_displays(bench):
    lobby(bench)
    bench.ctl("set", "volume=5", *SITE)
    bench.ctl("scene", "save", "Quiet", "volume", "-d", "Lobby A1", *SITE)
    bench.ctl("set", "volume=30", "backlight=20", *SITE)
    equal(values(bench.json("recall", "quiet", *SITE), "volume"), [5])
    equal(values(bench.json("get", "backlight", *SITE), "backlight"), [20] * 6)
    bench.refused("holds nothing", "recall", "Quiet", "-d", "Lobby B1", *SITE)


def test_list_rename_and_delete_contact_nothing(bench):
    address, heard = bench.tap(bench.sim("pn-46d3"))
    bench.site({"address": address})
    equal(scenes(bench), {})
    for name in "Day", "Other":
        bench.ctl("scene", "save", name, *SITE)
    for name in "Nightly", "Nightly", "Kept":
        bench.ctl("snapshot", "--name", name, *SITE)
    heard.clear()

    before = bench.stored()
    bench.refused("already a scene", "scene", "rename", "Day", "other", *SITE)
    bench.refused("already a snapshot", "scene", "save", "Kept", *SITE)
    bench.refused("needs a name", "scene", "rename", "Day", " ", *SITE)
    bench.refused("No model has", "scene", "save", "Day", "glow", *SITE)
    bench.refused("not a setting", "scene", "save", "Day", "temperature", *SITE)
    bench.refused("no scene called", "recall", "Dusk", *SITE)
    bench.refused("is a snapshot", "scene", "delete", "Kept", *SITE)
    bench.refused("is a scene", "snapshot", "--name", "Day", "--delete", *SITE)
    bench.refused("does not take -d", "scene", "delete", "Day", "-d", address, *SITE)
    bench.refused("--delete needs", "snapshot", "file.json", "--delete", *SITE)
    equal(bench.stored(), before)

    bench.ctl("scene", "rename", "Day", "Morning", *SITE)
    bench.ctl("scene", "delete", "Other", *SITE)
    equal(bench.json("snapshot", "--name", "Nightly", "--delete", *SITE), {"deleted": 2})
    equal([each["name"] for each in bench.stored()["snapshots"]], ["Morning", "Kept"])
    equal(bench.stored()["snapshots"][0]["key"], before["snapshots"][0]["key"])
    has(bench.ctl("scene", "list", *SITE)[0], "* Morning")
    equal(heard, [])


def test_a_snapshot_is_not_saved_to_a_pipe(bench):
    bench.refused("not a regular file", "snapshot", "/dev/stdout", "-d", bench.sim())


def test_nothing_answers(bench):
    bench.site({"address": bench.closed_port(), "model": "pn-46d3"})
    has(bench.ctl("scene", "save", "Day", *SITE, status=1)[1], "No scene was saved")
    equal(scenes(bench), {})


main(globals())
