"""wall --seam: millimeters are converted only where a table gives the unit."""

import json

from harness import DATA, equal, has, main, values

SITE = "--site", "site"
AMOUNTS = "get", "frame-comp-h", "frame-comp-v"


def tiles(address):
    return [word for number in range(1, 5) for word in ("-d", f"{number}@{address}")]


def amounts(bench, *where):
    output = bench.json(*AMOUNTS, *where)
    return set(zip(values(output, "frame-comp-h"), values(output, "frame-comp-v")))


def add_table(bench, unit):
    folder = bench.folder / "data/mullion/models"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "mine.ini").write_text(
        "[model]\nformat=1\nlabel=Mine\ninherits=pn-46d3\nmatch=MINE*\n[feature model-name]\nsample=MINE\n"
        f"[feature frame-comp-h]\nmm-per-step={unit}\n[feature frame-comp-v]\nmm-per-step=0.25\n")
    return str(folder / "mine.ini")


def test_converted(bench):
    bench.site()
    add_table(bench, "0.5")
    address, heard = bench.tap(bench.sim("mine", "1-4"))
    output = bench.json("wall", "--size", "2x2", "--seam", "3.5,1.3", *tiles(address), *SITE)
    equal(output["seam"], {"across": 3.5, "down": 1.3, "converted": True})
    equal([each["values"] for each in output["compensation"]], [{"frame-comp-h": 7, "frame-comp-v": 5}] * 4)
    has(b"".join(heard).hex(" "), "22 01 75 04")
    equal(bench.stored()["walls"][0]["seam-down"], 1.3)

    bench.refused("Mine can compensate for a seam of 7.5 mm at most", "wall", "--seam", "9,1", *SITE)
    bench.ctl("wall", "--size", "2x2", "--rotation", "90", *SITE)
    equal((amounts(bench, *SITE), bench.stored()["walls"][0]["seam-across"]), ({(7, 5)}, 3.5))
    bench.ctl("wall", "--seam", "3.5,1.3", *SITE)
    equal(amounts(bench, *SITE), {(3, 14)})


def test_no_unit(bench):
    bench.site()
    given = tiles(bench.sim("pn-46d3", "1-4"))
    bench.ctl("set", "frame-comp-h=3", "frame-comp-v=2", *given)
    has(bench.ctl("wall", "--size", "2x2", "--seam", "3.5mm", *given, *SITE)[1], "gives no unit")
    equal(amounts(bench, *SITE), {(3, 2)})
    equal(values(bench.json("get", "tile-position", *SITE), "tile-position"), [1, 2, 3, 4])
    equal(bench.stored()["walls"][0]["seam-down"], 3.5)


def test_only_a_switch(bench):
    given = tiles(bench.sim("samsung", "1-4"))
    has(bench.ctl("wall", "--size", "2x2", "--seam", "1.8", *given)[1], "only on or off")
    equal(values(bench.json("get", "frame-comp", *given), "frame-comp"), [True] * 4)


def test_bad_tile(bench):
    def spoil_compensation(request):
        if request[7:8] != b"\x22" or request[9] != 1:
            return request
        return request[:9] + b"\x09" + request[10:-1] + bytes([request[-1] ^ 8])

    wall = "wall", "--size", "2x1", "--seam", "1.8", *SITE
    good = {"address": bench.sim()}
    bench.site(good, {"address": bench.closed_port()})
    has(bench.ctl(*wall, status=1)[1], "Nothing was changed")
    equal(bench.stored().get("walls", []), [])
    bench.site(good, {"address": bench.tap(bench.sim(), spoil_compensation)[0]})
    equal([(each["values"], "error" in each) for each in bench.json(*wall, status=1)["compensation"]],
          [({"frame-comp": True}, False), ({}, True)])


def test_stored_seam_opens_whole(bench):
    sample = (DATA / "format-1-seam.mullion").read_text()
    (bench.folder / "site").write_text(sample)
    bench.ctl("import", "-", *SITE, stdin=b"address\n127.0.10.99\n")
    equal(bench.stored()["walls"], json.loads(sample)["walls"])
    equal(bench.stored()["displays"][:2], json.loads(sample)["displays"])
    (bench.folder / "site").write_text(sample.replace("3.5", "-3.5"))
    bench.refused("seam-across", "list", *SITE)


def test_bad_input(bench):
    for text in "", "-1", "201", "1,2,3", "nan":
        bench.refused("is not a seam", "wall", "--demo", "-d", "Studio wall", "--seam=" + text)
    for unit in "0", "nan", "1 mm":
        bench.refused("write millimeters", "models", "--check", add_table(bench, unit))


main(globals())
