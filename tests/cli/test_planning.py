"""Planning before any display answers, and clone."""

import json
import shutil

from harness import DATA, equal, has, main, values
from owners import serve, stop

SITE = "--site", "site"
MAP = "--map", "192.0.2.0/24=198.51.100.0/24"


def plans(bench, site="site"):
    return [display.get("planned") for display in bench.json("list", "--site", site)["displays"]]


def test_a_wall_is_planned_and_then_repaired(bench):
    chain = bench.sim("pn-55d3", "1-4")
    bench.ctl("set", "power=off", "-d", "4@" + chain)
    address, heard = bench.tap(chain)
    bench.ctl("wall", "--plan", "--size", "2x2", "--name", "Foyer", "--model", "pn-55d3", "-d", "1-4@" + address, *SITE)
    bench.ctl("set", "--plan", "input=dp1", "brightness=20", *SITE)
    bench.ctl("scene", "save", "Evening", "--plan", *SITE)
    has(bench.ctl("set", "--plan", "brightness=70", *SITE)[0], "Nothing was sent")
    bench.ctl("timetable", "add", "18:00 mon-fri", "Evening", *SITE)
    equal(plans(bench)[2], {"power": "on", "input": "dp1", "brightness": 70, "tile-enabled": True, "tile-columns": 2,
                            "tile-rows": 2, "tile-position": 3})
    equal(heard, [])

    bench.ctl("repair", *SITE)
    held = bench.json("get", "tile-position", "input", "brightness", *SITE)
    equal([values(held, name) for name in ("tile-position", "input", "brightness")], [[1, 2, 3, 4], ["dp1"] * 4, [70] * 4])
    equal(plans(bench), [None] * 4)
    assert "applied" not in bench.stored()["walls"][0]
    bench.ctl("status", *SITE)
    bench.ctl("recall", "Evening", *SITE)
    equal(values(bench.json("get", "brightness", *SITE), "brightness"), [20] * 4)


def test_a_plan_is_checked_against_the_table(bench):
    bench.site({"address": bench.closed_port(), "model": "pn-55d3"}, {"address": "2@" + bench.closed_port()})
    before = bench.stored()
    first = "-d", before["displays"][0]["address"]
    bench.refused("give it with --model", "set", "--plan", "volume=1", *SITE)
    bench.refused("0 to 100", "set", "--plan", "volume=1", "brightness=101", *first, *SITE)
    bench.refused("cannot be planned", "set", "--plan", "audio-out-volume=9", *first, *SITE)
    bench.refused("goes up to", "wall", "--plan", "--size", "6x1", "--model", "philips-5x5", "-d", "1-6@127.0.0.1:9", *SITE)
    bench.refused("--plan needs --site", "set", "--plan", "volume=1", *first)
    equal(bench.stored(), before)


def test_the_office_gives_no_false_done(bench):
    bench.ctl("set", "--plan", "power=off", "volume=7", "--model", "samsung", "-d", bench.closed_port(), *SITE)
    before = bench.stored()
    equal(bench.json("status", *SITE, status=1)["displays"][0]["differences"]["volume"], {"intended": 7, "now": None})
    bench.ctl("repair", *SITE, status=1)
    equal(bench.stored(), before)


def test_a_plan_is_not_lost_in_standby(bench):
    lit, dark = bench.sim(), bench.sim()
    bench.ctl("set", "power=off", "-d", dark)
    bench.ctl("set", "--plan", "power=off", "volume=7", "--model", "pn-55d3", "-d", lit, "-d", dark, *SITE)
    first, second = bench.json("repair", *SITE, status=1)["displays"]
    equal((first["values"], list(second["errors"])), ({"volume": 7, "power": "off"}, ["volume"]))


def test_a_dead_tile_stops_being_planned(bench):
    bench.ctl("wall", "--plan", "--size", "2x1", "--model", "pn-55d3", "-d", bench.sim(), "-d", bench.closed_port(), *SITE)
    first, second = bench.json("repair", *SITE, status=1)["displays"]
    equal((first["values"]["tile-columns"], list(second["errors"])), (2, ["connection"]))
    equal(plans(bench), [None, None])


def test_another_model_is_delivered(bench):
    other, untiled = bench.sim("pn-46d3"), bench.sim("qx")
    bench.ctl("wall", "--plan", "--size", "2x1", "--model", "pn-55d3", "-d", other, "-d", untiled, *SITE)
    bench.ctl("set", "--plan", "volume=7", "tint=9", "treble=9", *SITE)
    out, err = bench.ctl("repair", *SITE, status=1)
    has(err, "Left out, as they do not fit this model")
    has(out + err, "has no tiling")
    equal([display["model"] for display in bench.stored()["displays"]], ["pn-46d3", "qx"])
    equal(values(bench.json("get", "tile-columns", "-d", other), "tile-columns"), [2])
    bench.ctl("status", "-d", untiled, *SITE, status=1)


def test_a_list_is_imported_and_then_repaired(bench):
    chain = bench.sim("pn-55d3", "1-2")
    (bench.folder / "list.csv").write_text("Address,Monitor ID,Model,Wall,Row,Column,Input,Brightness\n"
                                           f"{chain},1,pn-55d3,Foyer,1,2,dp1,41\n{chain},2,pn-55d3,Foyer,1,1,dp1,42\n")
    bench.ctl("import", "list.csv", *SITE)
    equal([plan["tile-position"] for plan in plans(bench)], [2, 1])
    bench.ctl("repair", *SITE)
    held = bench.json("get", "tile-position", "brightness", *SITE)
    equal((values(held, "tile-position"), values(held, "brightness")), ([2, 1], [41, 42]))


def test_clone_keeps_the_design(bench):
    shutil.copy(DATA / "format-1-shop.mullion", bench.folder / "site")
    equal(bench.json("clone", "next", "--name", "Leeds", *MAP, *SITE), {"planned": 4, "unmapped": 0})
    old, new = bench.stored(), bench.stored("next")
    equal(sorted(new), ["client", "displays", "format", "holidays", "name", "snapshots", "timetable", "version", "walls"])
    equal([display["address"] for display in new["displays"]],
          ["1@198.51.100.21:5000", "2@198.51.100.21:5000", "3@198.51.100.21:5000", "1@/dev/ttyUSB7"])
    tiling = {"tile-enabled": True, "tile-columns": 3, "tile-rows": 1}
    equal(plans(bench, "next"), [{"brightness": 62, "frame-comp": True, "input": "dp1", **tiling, "tile-position": position}
                                 for position in (1, 2, 3)] + [{"volume": 9}])
    for word in "key-", "SN-", "00:11:22:33", "gain", "192.0.2", "Hand-over", "line-ids", "fixed", "2026-03":
        assert word in json.dumps(old) and word not in json.dumps(new), word
    equal([entry["values"] for entry in new["snapshots"][0]["displays"]], [{"brightness": 31}] * 3)
    equal(new["timetable"][0]["scene"], new["snapshots"][0]["key"])
    equal(new["snapshots"][0]["layouts"][0]["tiles"], new["walls"][0]["tiles"])


def test_clone_keeps_the_seam_and_an_assumed_id(bench):
    sample = json.loads((DATA / "format-1-seam.mullion").read_text())
    bench.site(*sample["displays"], walls=sample["walls"], name="York")
    bench.ctl("clone", "next", *SITE)
    new = bench.stored("next")
    equal((new.get("name"), new["walls"][0]["seam-across"], new["walls"][0]["seam-down"]), (None, 3.5, 1.8))
    equal([("id-assumed" in each, "tiled-as" in each) for each in new["displays"]], [(True, False), (False, False)])


def test_clone_refuses(bench):
    shutil.copy(DATA / "format-1-shop.mullion", bench.folder / "site")
    (bench.folder / "empty").touch()
    (bench.folder / "link").symlink_to("nowhere")
    for name in "site", "empty", "link":
        bench.refused("never replaces", "clone", name, *SITE)
    for cause, rule in (("OLD=NEW", "192.0.2.0/24"), ("same size", "192.0.2.0/24=198.51.100.0/25"),
                        ("not a network", "192.0.2.0/33=198.51.100.0/33"), ("No display", "192.0.3.0/24=198.51.100.0/24"),
                        ("would both be at", "192.0.2.21=/dev/ttyUSB7")):
        bench.refused(cause, "clone", "next", "--map", rule, *SITE)
    bench.refused("twice", "clone", "next", *MAP, *MAP, *SITE)
    equal(sorted(path.name for path in bench.folder.iterdir() if path.name != "state"), ["empty", "link", "site"])
    has(bench.ctl("clone", "next", *SITE)[1], "same address in both sites")


def test_a_clone_is_repaired_at_the_next_shop(bench):
    first, second = bench.sim("pn-55d3", "1-2"), bench.sim("pn-55d3", "1-2")
    bench.site({"address": "1@" + first}, {"address": "2@" + first})
    bench.ctl("wall", "--size", "2x1", *SITE)
    bench.ctl("set", "contrast=33", *SITE)
    bench.ctl("report", "first.csv", *SITE)
    bench.ctl("clone", "next", "--map", f"{first}={second}", *SITE)
    bench.ctl("repair", "--site", "next")
    held = bench.json("get", "tile-position", "contrast", "-d", "1-2@" + second)
    equal((values(held, "tile-position"), values(held, "contrast")), ([1, 2], [33, 33]))


def test_planning_and_cloning_beside_serve(bench):
    dead = bench.closed_port()
    bench.ctl("set", "--plan", "input=dp1", "--model", "pn-55d3", "-d", dead, *SITE)
    process = serve(bench, "--interval", "1")
    bench.ctl("wall", "--plan", "--size", "2x1", "--name", "Foyer", "--model", "pn-55d3", "-d", "1-2@" + dead, *SITE)
    bench.ctl("scene", "save", "Day", "--plan", *SITE)
    delivered = bench.sim("pn-55d3", "1-2")
    bench.ctl("clone", "next", "--map", f"{dead}={delivered}", *SITE)
    stop(process)
    bench.ctl("set", "power=off", "-d", "1@" + delivered)
    bench.ctl("repair", "--site", "next")
    held = bench.json("get", "tile-position", "input", "--site", "next")
    equal((values(held, "tile-position"), values(held, "input")), ([1, 2], ["dp1", "hdmi1"]))


main(globals())
