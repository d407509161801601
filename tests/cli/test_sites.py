"""scan, import, export, list, wall, snapshot, diff, restore and report."""

import fcntl
import json
import os
import socket
import threading

from harness import DATA, PATIENCE, connect, equal, has, main, relay, values

SITE = "--site", "site"
SET_TILING = b"\x22"


def addresses(output):
    return [display["address"] for display in output["displays"]]


def test_import_list_export(bench):
    first = bench.json("import", DATA / "lists/ip-schedule.csv", *SITE)
    equal([each["row"] for each in first["skipped"]], [6, 10])
    again = bench.json("import", "-", *SITE, stdin=(DATA / "lists/unicode-text.txt").read_bytes())
    equal((again["displays"], len(again["known"])), ([], 4))
    listed = bench.json("list", *SITE)
    equal(addresses(listed), ["1@127.0.10.21:5000", "2@127.0.10.21:5000", "1@127.0.10.30:5000", "1@127.0.10.40:60822"])
    bench.ctl("export", "out.csv", *SITE)
    bench.ctl("import", "out.csv", "--site", "other")
    equal(bench.json("list", "--site", "other"), listed)


def test_bad_files_change_nothing(bench):
    (bench.folder / "book.xlsx").write_bytes(b"PK\x03\x04")
    (bench.folder / "newer").write_text('{"format": "mullion-site", "version": 2}')
    (bench.folder / "none.csv").write_text("Name,IP\nA,TBC\n")
    address, heard = bench.tap(bench.sim())
    bench.site({"address": address})
    before = {path: path.read_bytes() for path in bench.folder.iterdir()}
    for cause, *words in [
        ("damaged", "import", "book.xlsx", "--site", "new"),
        ("Row 2", "import", "none.csv", "--site", "new", "--json"),
        ("needs --site", "import", "none.csv"),
        ("newer", "import", DATA / "lists/clean.csv", "--site", "newer"),
        ("newer", "scan", address, "--site", "newer"),
        ("missing", "list", "--site", "missing"),
        ("not replaced", "export", "site", *SITE),
        ("not replaced", "snapshot", "site", *SITE),
        ("nowhere/a", "snapshot", "nowhere/a", *SITE),
        ("not a regular file", "snapshot", ".", *SITE),
        ("not a mullion-snapshot", "restore", "site", *SITE),
        (".pdf or .csv", "report", "a.txt", *SITE),
        ("/16", "scan", "127.0.0.0/15"),
        ("called “Lobby”", "get", "-d", "Lobby", *SITE),
    ]:
        bench.refused(cause, *words)
    equal({path: path.read_bytes() for path in bench.folder.iterdir()}, before)
    equal(heard, [])


def test_a_locked_folder_fails_the_command(bench):
    bench.site({"address": bench.closed_port()})
    before = bench.stored()
    folder = os.open(bench.folder, os.O_RDONLY)
    bench.callback(os.close, folder)
    fcntl.flock(folder, fcntl.LOCK_EX)
    bench.refused("site: Another program has locked the folder", "import", DATA / "lists/clean.csv", *SITE)
    equal(bench.stored(), before)
    equal(len(bench.json("list", *SITE)["displays"]), 1)


def test_a_display_that_was_away_is_caught_up(bench):
    here = bench.sim()
    away, heard = bench.tap(bench.sim(), lambda request: request if back.is_set() else b"")
    back = threading.Event()
    bench.site({"address": here, "model": "pn-55d3"}, {"address": away, "model": "pn-55d3"})

    def missed():
        return [display["missed"] for display in bench.json("list", *SITE)["displays"]]

    bench.ctl("set", "volume=11", *SITE, status=1)
    equal(missed(), [{}, {"volume": 11}])
    bench.ctl("catch-up", *SITE, status=1)
    back.set()
    assert values(bench.json("get", "volume", *SITE), "volume")[1] != 11, "it was sent unasked"
    bench.ctl("catch-up", *SITE)
    equal((values(bench.json("get", "volume", *SITE), "volume"), missed()), ([11, 11], [{}, {}]))
    heard.clear()
    has(bench.ctl("catch-up", *SITE)[0], "No display has missed a change")
    equal(heard, [])


def test_writers_at_once(bench):
    for number in range(6):
        (bench.folder / f"{number}.csv").write_text(f"Name,IP\nD{number},127.0.10.{number + 1}\n")
    writers = [bench.start(os.environ["MULLIONCTL"], "import", f"{number}.csv", *SITE) for number in range(6)]
    equal([writer.wait(PATIENCE) for writer in writers], [0] * 6)
    equal(sorted(each["name"] for each in bench.stored()["displays"]), [f"D{number}" for number in range(6)])


def test_hostile_names(bench):
    hostile = "A\x1b[2J\x9b\u202e\r\nB"
    bench.site({"key": "a", "address": bench.closed_port(), "name": hostile, "room": hostile, "notes": hostile},
               walls=[{"name": hostile, "columns": 1, "rows": 1, "tiles": ["a"]}], snapshots=[{"name": hostile, "taken": hostile}])
    for text in bench.ctl("list", *SITE) + bench.ctl("list", "--json", *SITE) + bench.ctl("get", *SITE, status=1):
        assert text.replace("\n", "").isprintable(), text


def test_scan_a_range_into_a_site(bench):
    chain = bench.sim("pn-55d3", "1-3", listen="127.0.0.2:0")
    port = chain.split(":")[1]
    single = bench.sim("philips", listen="127.0.0.4:" + port)
    bench.site({"address": "127.0.0.4", "name": "Imported"})
    found = bench.json("scan", "127.0.0.2-5", chain, "--port", port, *SITE)
    equal(addresses(found), [f"{id}@{chain}" for id in (1, 2, 3)] + ["1@" + single])
    equal([each["status"] for each in found["displays"]], ["new", "new", "new", "known"])
    equal([(each["model"], each["serial"][:3]) for each in bench.stored()["displays"]],
          [("philips", "SIM")] + [("pn-55d3", "SIM")] * 3)
    equal(bench.json("scan", bench.closed_port()), {"displays": [], "problems": []})


def test_scan_through_ser2net(bench):
    port = bench.ser2net(bench.sim("pn-46d3", "1,2,5"), "tcp").split(":")[1]
    found = bench.json("scan", "127.0.0.9", "--port", str(port), "--ids", "1-6", *SITE)
    equal(addresses(found), [f"{id}@127.0.0.9:{port}" for id in (1, 2, 5)])
    equal(values(bench.json("set", "backlight=13", *SITE), "backlight"), [13, 13, 13])


def test_names_walls_and_rooms(bench):
    chain = bench.sim("pn-55d3", "1-3")
    bench.site(*[{"key": str(id), "address": f"{id}@{chain}", "name": f"Lobby {id}", "room": "Hall" * (id > 1)}
                 for id in (1, 2, 3)], walls=[{"name": "Pair", "columns": 2, "rows": 1, "tiles": ["3", "1"]}])
    for given, ids in [([], "123"), (["-d", "lobby-2"], "2"), (["-d", "Pair"], "31"), (["-d", "Hall", "-d", "Pair"], "231"),
                       (["-d", "2@" + chain], "2")]:
        equal([each["name"] for each in bench.json("get", "power", *given, *SITE)["displays"]], [f"Lobby {id}" for id in ids])


def test_model_option_is_not_stored(bench):
    bench.site({"address": bench.sim("pn-46d3"), "name": "A", "model": "pn-46d3"},
               {"address": bench.closed_port(), "name": "B", "model": "dsxxmu01"})
    bench.refused("The site has B as dsxxmu01", "set", "backlight=1", "--model", "pn-46d3", *SITE)
    bench.ctl("snapshot", "--name", "Day", "-d", "A", "--model", "generic-a6", *SITE)
    stored = bench.stored()
    equal((stored["displays"][0]["model"], stored["displays"][0].get("model-fixed")), ("pn-46d3", None))
    equal(stored["snapshots"][0]["name"], "Day")


def test_wall(bench):
    chain = "1-6@" + bench.sim("pn-55d3", "1-6")
    for order, positions in [("rows", [1, 2, 3, 4, 5, 6]), ("columns", [1, 4, 2, 5, 3, 6]),
                             ("snake", [1, 2, 3, 6, 5, 4]), ("column-snake", [1, 4, 5, 2, 3, 6])]:
        equal(values(bench.json("wall", "--size", "3x2", "--order", order, "-d", chain), "tile-position"), positions)
    bench.refused("takes 4", "wall", "--size", "2x2", "-d", chain)
    bench.refused("column-snake", "wall", "--size", "3x2", "--order", "spiral", "-d", chain)
    bench.refused("1 to 15", "wall", "--size", "16x1", "-d", chain)
    bench.refused("no tiling", "wall", "--size", "7x1", "-d", chain, "-d", bench.sim("dsxxmu01"))
    bench.ctl("wall", "--size", "7x1", "-d", chain, "-d", bench.closed_port(), status=1)
    equal(values(bench.json("get", "tile-columns", "-d", chain), "tile-columns"), [3] * 6)


def test_wall_in_a_site(bench):
    chain = bench.sim("pn-46d3", "1-3")
    bench.site()
    bench.ctl("wall", "--size", "1x2", "--corner", "bottom-left", "--name", "Totem", "-d", "1-2@" + chain, *SITE)
    equal(bench.json("list", *SITE)["walls"], [{"name": "Totem", "columns": 1, "rows": 2, "tiles": ["2@" + chain, "1@" + chain]}])
    bench.ctl("set", "tile-position=1", *SITE)
    bench.refused("--size", "wall", "--name", "Totem", "-d", "3@" + chain, *SITE)
    equal(values(bench.json("wall", "-d", "Totem", *SITE), "tile-position"), [1, 2])


def tiles_of(output):
    return ["%(tile-columns)dx%(tile-rows)d:%(tile-position)d" % each["values"] for each in output["displays"]]


def test_wall_in_portrait(bench):
    chain = "1-6@" + bench.sim("pn-55d3", "1-6")
    bench.site()
    equal(tiles_of(bench.json("wall", "--size", "3x2", "--rotation", "90", "-d", chain)),
          ["2x3:5", "2x3:3", "2x3:1", "2x3:6", "2x3:4", "2x3:2"])
    turned_left = ["2x3:2", "2x3:4", "2x3:6", "2x3:1", "2x3:3", "2x3:5"]
    equal(tiles_of(bench.json("wall", "--size", "3x2", "--rotation", "270", "--name", "W", "-d", chain, *SITE)), turned_left)
    equal(bench.stored()["walls"][0]["rotation"], 270)
    equal(tiles_of(bench.json("wall", "-d", "W", *SITE)), turned_left)
    bench.refused("0, 90 or 270", "wall", "--size", "3x2", "--rotation", "180", "-d", chain)
    # A Philips takes 15 columns and 10 rows of its own.
    row = "1-11@" + bench.sim("philips", "1-11")
    bench.refused("up to 10×15", "wall", "--size", "11x1", "--rotation", "90", "-d", row)
    equal(tiles_of(bench.json("wall", "--size", "1x11", "--rotation", "90", "-d", row))[10], "11x1:11")


def test_wall_with_swapped_sides(bench):
    address, heard = bench.tap(bench.sim("samsung", "1-2"))
    wall = "wall", "--size", "2x1", "--name", "W", "-d", "1-2@" + address, "--model", "samsung", *SITE
    bench.site()
    has(bench.ctl(*wall)[1], "--sides swapped")
    has(b"".join(heard), bytes.fromhex("AA 89 02 02 12 02 A1"))
    equal(bench.ctl(*wall, "--sides", "swapped")[1], "")
    heard.clear()
    equal(bench.ctl("wall", "-d", "W", "--model", "samsung", *SITE)[1], "")
    has(b"".join(heard), bytes.fromhex("AA 89 02 02 21 02 B0"))
    bench.refused("swapped", *wall, "--sides", "other")


def test_wall_with_holes(bench):
    chain = "1-4@" + bench.sim("pn-55d3", "1-4")
    bench.site()
    equal(tiles_of(bench.json("wall", "--size", "3x2", "--empty", "2,3", "--order", "snake", "--name", "L", "-d", chain, *SITE)),
          ["3x2:1", "3x2:6", "3x2:5", "3x2:4"])
    equal([tile is None for tile in bench.stored()["walls"][0]["tiles"]], [False, True, True, False, False, False])
    equal(values(bench.json("get", "tile-position", "-d", "L C2", *SITE), "tile-position"), [6])
    bench.ctl("wall", "-d", "L", *SITE)
    bench.refused("takes 5", "wall", "--size", "3x2", "--empty", "2", "-d", chain)
    for wrong in "7", "0", "B1", "":
        bench.refused("from 1 to 6", "wall", "--size", "3x2", "--empty", wrong, "-d", chain)


def test_stored_shape_opens_whole(bench):
    sample = (DATA / "format-1-shapes.mullion").read_text()
    (bench.folder / "site").write_text(sample)
    bench.ctl("import", "-", *SITE, stdin=b"address\n127.0.10.99\n")
    equal(bench.stored()["walls"], json.loads(sample)["walls"])
    equal(bench.json("list", "-d", "Stairs B2", *SITE)["displays"][0]["address"], "3@127.0.10.21:5000")


def test_display_leaves_a_wall(bench):
    chain = bench.sim("pn-55d3", "1-4")
    bench.site()
    bench.ctl("wall", "--size", "2x2", "--name", "W", "-d", "1-4@" + chain, *SITE)
    bench.ctl("wall", "--size", "1x1", "--name", "Other", "-d", "4@" + chain, *SITE)
    bench.ctl("set", "tile-enabled=on", "-d", "4@" + chain)
    has(bench.ctl("wall", "--size", "2x1", "--name", "W", "-d", "1-2@" + chain, *SITE)[1], "W A2 has left the wall")
    equal(values(bench.json("get", "tile-enabled", "-d", "1-4@" + chain), "tile-enabled"), [True, True, False, True])
    equal(bench.ctl("wall", "-d", "W", *SITE)[1], "")


def test_dead_leaver_holds_nothing_up(bench):
    chain = bench.sim("pn-55d3", "1-2")
    bench.site({"key": "a", "address": "1@" + chain}, {"key": "b", "address": "2@" + chain},
               {"key": "c", "address": bench.closed_port(), "model": "pn-55d3"},
               walls=[{"name": "W", "columns": 2, "rows": 1, "tiles": ["a", "b"], "applied": ["a", "b", "c"]}])
    equal(tiles_of(bench.json("wall", "-d", "W", *SITE, status=1)), ["2x1:1", "2x1:2"])
    equal(bench.stored()["displays"][2]["missed"], {"tile-enabled": False})
    bench.ctl("wall", "-d", "W", *SITE)


def test_wall_is_put_back(bench):
    good = bench.sim()
    deaf, _ = bench.tap(bench.sim(), lambda request: b"" if request[7:8] == SET_TILING else request)
    bench.site()
    output = bench.json("wall", "--size", "2x1", "-d", good, "-d", deaf, *SITE, status=1)
    equal([bool(each["errors"]) for each in output["displays"]], [False, True])
    equal(values(output, "tile-enabled"), [False, False])
    equal(bench.json("get", "tile-enabled", "tile-columns", "-d", good)["displays"][0]["values"],
          {"tile-enabled": False, "tile-columns": 1})
    assert not bench.stored().get("walls")


def test_snapshot_diff_restore(bench):
    chain = bench.sim("pn-55d3", "1-2")
    bench.ctl("snapshot", "file", "-d", "1-2@" + chain)
    has(bench.ctl("diff", "file")[0], "Nothing differs")
    bench.ctl("set", "brightness=60", "input=vga", "-d", "2@" + chain)
    equal([each["differences"] for each in bench.json("diff", "file", status=1)["displays"]],
          [{}, {"brightness": {"saved": 70, "now": 60}, "input": {"saved": "hdmi1", "now": "vga"}}])
    equal([each["values"] for each in bench.json("restore", "file")["displays"]], [{}, {"brightness": 70, "input": "hdmi1"}])
    bench.ctl("diff", "file", "-d", "2@" + chain)
    bench.refused("does not hold", "restore", "file", "-d", "3@" + chain)
    bench.refused("MAC", "restore", "file", "-d", chain, "--mac", "zz")
    bench.refused("MAC", "restore", "file", "--mac", "zz")

    saved = bench.stored("file")
    bench.ctl("snapshot", "file", "-d", bench.closed_port(), status=1)
    equal(bench.stored("file"), saved)


def test_restore_keeps_to_the_chosen_table(bench):
    chosen = "-d", bench.sim("philips-5x5"), "--model", "philips-5x5"
    bench.ctl("set", "tile-columns=2", "tile-rows=2", *chosen)
    bench.ctl("snapshot", "file", *chosen)
    bench.ctl("set", "tile-rows=1", *chosen)
    bench.ctl("restore", "file")
    equal(values(bench.json("get", "tile-rows", *chosen), "tile-rows"), [2])


def test_restore_onto_a_spare(bench):
    old = bench.sim("philips-5x5")
    bench.ctl("set", "contrast=12", "-d", old)
    bench.ctl("snapshot", "file", "-d", old, "--model", "philips-5x5")
    out, err = bench.ctl("restore", "file", "-d", bench.sim("pn-46d3"), "--json")
    display = json.loads(out)["displays"][0]
    equal((display["model"], display["values"]["contrast"]), ("pn-46d3", 12))
    has(err.partition("Left out")[2], "Tint")


def test_report(bench):
    bench.site({"address": bench.sim(), "name": "Here"}, {"address": bench.closed_port(), "name": "Gone"})
    bench.ctl("report", "a.pdf", *SITE, status=1)
    bench.ctl("report", "a.csv", "-d", "Here", *SITE)
    assert (bench.folder / "a.pdf").read_bytes().startswith(b"%PDF")
    has((bench.folder / "a.csv").read_text(), "PN-55D3")
    bench.ctl("diff", "--name", "hand-over", *SITE)


def test_imported_without_an_id(bench):
    """A Samsung leaves the factory at ID 0. Importing its list again must not add it twice."""
    (bench.folder / "list.csv").write_text(f"Name,IP address,Model\nFoyer,{bench.sim('samsung', '0')},samsung\n")
    bench.ctl("import", "list.csv", *SITE)
    equal(bench.stored()["displays"][0]["id-assumed"], True)
    bench.ctl("export", "out.csv", *SITE)
    equal([row.split(",")[3] for row in (bench.folder / "out.csv").read_text().splitlines()], ["Monitor ID", "1"])
    bench.ctl("import", "out.csv", "--site", "copy")
    equal(bench.stored("copy")["displays"][0]["id-assumed"], True)
    has(bench.ctl("set", "volume=7", *SITE)[0], "0@127.0.0.1")
    bench.ctl("import", "list.csv", *SITE)
    equal([(each["address"][:2], "id-assumed" in each) for each in bench.stored()["displays"]], [("0@", False)])


def test_address(bench):
    old = bench.sim("philips")
    bench.site({"name": "Foyer", "address": old})
    bench.refused("gateway 127.28.1.1, DNS server 127.28.1.1. If that is wrong", "address", "127.28.1.21", *SITE)
    bench.refused("same network", "address", "127.28.1.21", "--gateway", "127.28.2.1", "--yes", *SITE)
    has(bench.ctl("address", "127.28.1.21/16", "--yes", *SITE)[0], "Foyer now answers at 127.28.1.21")
    equal(bench.stored()["displays"][0]["address"], "1@127.28.1.21:" + old.split(":")[1])
    bench.ctl("snapshot", "all", *SITE)
    equal((bench.folder / "all").read_text().count("127.28.1.21"), 1)


main(globals())
