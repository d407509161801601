"""measure, match and the report's first page, with the demo's sensor."""
import json
import shutil
import struct
import subprocess
import zlib

from harness import DATA, equal, has, main

STUDIO = "--demo", "-d", "Studio wall"


def png(width, height):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)) +
            chunk(b"IDAT", zlib.compress(bytes((width + 1) * height))) + chunk(b"IEND", b""))


def test_each_request_takes_a_line(bench):
    out, err = bench.ctl("measure", *STUDIO, "--json", stdin=b"\n" * 4)
    displays = bench.json("measure", *STUDIO, stdin=b"\n" * 4)["displays"]
    assert all(line.startswith("sensor 1@127.0.0.1:") and line[7:] in out for line in err.splitlines()), err
    equal(len(err.splitlines()), 4)
    equal([(sorted(display["before"]), "after" in display) for display in displays], [(["luminance", "x", "y"], False)] * 4)
    has(bench.ctl("match", *STUDIO, stdin=b"\n", status=1)[1], "Nothing was matched: Standard input ended")


def test_match_to_a_wish(bench):
    for display in bench.json("match", *STUDIO, "--hands-free", "--white", "0.3,0.32", "--luminance", "300")["displays"]:
        after = display["after"]
        assert abs(after["luminance"] - 300) < 3 and abs(after["x"] - 0.3) + abs(after["y"] - 0.32) < 0.002, after


def test_what_cannot_be_reached_fails(bench):
    has(bench.ctl("match", *STUDIO, "--hands-free", "--luminance", "900", status=1)[1], "reaches only")
    output = bench.json("match", "--demo", "-d", "Foyer 1", "--hands-free", "--white", "8300", status=1)
    has(output["displays"][0]["errors"]["white"], "nearest preset")


def test_grey_and_edges_are_asked_for(bench):
    out, err = bench.ctl("measure", *STUDIO, "--grey", "30", "--edges", "--json", stdin=b"\n" * 20)
    equal(err.splitlines()[1:5], ["pattern 30", "pattern 100", "edge right", "edge bottom"])
    equal(len(err.splitlines()), 20)
    first = json.loads(out)["displays"][0]
    equal((first["grey"]["percent"], sorted(first["edges"])), (30, ["bottom", "right"]))
    assert 0.06 < first["grey"]["before"]["luminance"] / first["before"]["luminance"] < 0.08, first


def test_stored_grey_and_edges(bench):
    shutil.copy(DATA / "format-1-seams.mullion", bench.folder / "site")
    before = bench.stored()["measurements"]
    (bench.folder / "list").write_text("IP\n127.0.0.2\n")
    bench.ctl("import", "list", "--site", "site")
    equal(bench.stored()["measurements"], before)


def test_report_has_the_worst_seam(bench):
    def light(luminance):
        return {"luminance": luminance, "x": 0.3127, "y": 0.329}

    def measured(key, edge, luminance, grey):
        return {"key": key, "display": key, "serial": bench.json("get", "serial-number", "--site", "site", "-d", key)
                ["displays"][0]["values"]["serial-number"], "before": light(400), "edges": {edge: light(luminance)},
                "grey": {"percent": 30, "before": light(grey)}}

    displays = [{"key": key, "name": key, "address": bench.sim("pn-46d3")} for key in ("one", "two")]
    walls = [{"key": "wall", "name": "Hall", "columns": 2, "rows": 1, "tiles": ["one", "two"]}]
    bench.site(*displays, walls=walls)
    bench.site(*displays, walls=walls, measurements=[measured("one", "right", 390, 30), measured("two", "left", 375, 33)])
    bench.ctl("report", "r.pdf", "--site", "site")
    page = " ".join(subprocess.check_output(["pdftotext", "-l", "1", bench.folder / "r.pdf", "-"], text=True).split())
    has(page, "At 30% gray, measured on 2 of 2, the tiles differ by at most 10.0%")
    has(page, "between A1 and B1, has a step of 4.0%")


def test_bad_usage(bench):
    for grey in "0", "100", "30.5", "dark":
        bench.refused("is not a gray", "match", *STUDIO, "--grey", grey)
    bench.refused("--edges needs", "measure", "--demo", "-d", "Reception", "--edges")
    bench.refused("is not a white", "match", *STUDIO, "--white", "warm")
    bench.refused("is not a luminance", "match", *STUDIO, "--luminance", "-3")
    bench.refused("is not a tolerance", "match", *STUDIO, "--tolerance", "2")
    bench.refused("lost.ccmx", "measure", *STUDIO, "--correction", "lost.ccmx")
    bench.refused("does not take --white", "measure", *STUDIO, "--white", "6500")


def test_terms_are_kept(bench):
    bench.site({"address": bench.sim()})
    for name, content in ("logo", png(40, 20)), ("wide", png(5000, 1)), ("cut", png(40, 20)[:50]), ("text", b"logo"):
        (bench.folder / name).write_bytes(content)
    for name, cause in ("wide", "4096 pixels"), ("cut", "damaged"), ("text", "not a PNG"):
        bench.refused(cause, "report", "r.pdf", "--site", "site", "--logo", name)
    bench.ctl("report", "r.pdf", "--site", "site", "--client", "R&D <1>", "--logo", "logo", "--tolerance", "3%,0.004")
    bench.ctl("report", "r.pdf", "--site", "site", "--installer", "Example AV")
    page = subprocess.check_output(["pdftotext", "-l", "1", bench.folder / "r.pdf", "-"], text=True)
    has(page, "Client: R&D <1>\nInstaller: Example AV")
    has(subprocess.check_output(["pdfimages", "-list", bench.folder / "r.pdf"], text=True), " 40    20 ")
    equal((bench.stored()["luminance-tolerance"], bench.stored()["color-tolerance"]), (3, 0.004))


def test_stored_measurements(bench):
    shutil.copy(DATA / "format-1-measured.mullion", bench.folder / "site")
    before = bench.stored()
    (bench.folder / "list").write_text("IP\n127.0.0.2\n")
    bench.ctl("import", "list", "--site", "site")
    for name in "measurements", "client", "color-tolerance":
        equal(bench.stored()[name], before[name])
    bench.site(measurements=[{"before": {"luminance": 300, "x": 0.3, "y": 0}}])
    bench.refused("“measurements”, entry 1: “before” must have", "list", "--site", "site")


main(globals())
