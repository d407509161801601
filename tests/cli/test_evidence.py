"""probe, --record and mullion-sim --replay."""

import os

from harness import equal, has, main, values
from owners import SITE, outcome, serve

SAMSUNG = "--model", "samsung"


def replay(bench, name):
    process = bench.start(os.environ["MULLION_SIM"], "--replay", name, "--listen", "127.0.0.1:0")
    return process.stdout.readline().decode().strip()


def text_of(bench, name):
    return (bench.folder / name).read_text()


def test_probe_and_replay(bench):
    address = bench.sim("pn-55d3", "1-2")
    bench.ctl("set", "volume=17", "-d", "2@" + address)
    output = bench.json("probe", "report.txt", "-d", "1-2@" + address, "-d", bench.closed_port(), status=1)
    equal([display["model"] for display in output["displays"]], ["pn-55d3", "pn-55d3", None])
    has(output["displays"][2]["errors"]["connection"], "refused")

    output = bench.json("get", "volume", "serial-number", "-d", "1-2@" + replay(bench, "report.txt"))
    equal(values(output, "volume")[1], 17)
    equal(sorted(values(output, "serial-number")), ["XXXXXXXXXX0001", "XXXXXXXXXX0002"])


def test_record_inside_an_owner(bench):
    near, far = bench.sim("samsung"), bench.sim("pn-55d3")
    bench.site({"address": near, "name": "Boardroom", "model": "samsung"}, {"address": far, "model": "pn-55d3"})
    serve(bench)
    bench.ctl("set", "volume=9", "-d", "Boardroom", *SITE, "--record", "set.txt")
    text = text_of(bench, "set.txt")
    has(text, "> samsung AA 12 01 01 09 1D # set volume")
    assert "Boardroom" not in text and "127.0" not in text, text
    bench.ctl("probe", "report.txt", "-d", "Boardroom", *SITE, *SAMSUNG)
    assert "# set" not in text_of(bench, "report.txt") and "line2" not in text_of(bench, "report.txt")


def test_recorded_write_replays(bench):
    bench.ctl("set", "volume=9", "-d", bench.sim("samsung"), *SAMSUNG, "--record", "set.txt")
    address = replay(bench, "set.txt")
    equal(values(bench.json("set", "volume=9", "-d", address, *SAMSUNG), "volume"), [9])
    bench.ctl("set", "volume=10", "-d", address, *SAMSUNG, status=1)


def test_written_name_is_hidden(bench):
    bench.ctl("set", "asset-data=Boardroom", "-d", bench.sim("iiyama"), "--model", "iiyama", "--record", "set.txt")
    text = text_of(bench, "set.txt")
    has(text, "# set asset-data # replaced")
    assert "Board" not in text and "42 6F 61" not in text, text


def test_bad_files(bench):
    where = "-d", bench.closed_port()
    bench.site()
    bench.refused("not a recording", "probe", "site", *where)
    bench.refused("not a recording", "set", "power=on", *where, "--record", "site")
    (bench.folder / "list.csv").write_text("Name,IP\n")
    bench.refused("list.csv: It is not a recording", "probe", "list.csv", *where)
    equal(text_of(bench, "list.csv"), "Name,IP\n")
    bench.refused("none/report.txt", "probe", "none/report.txt", *where)
    has(bench.ctl("probe", "report.txt", *where, status=1)[1], "no report was saved")
    status, _, err = outcome(bench.start(os.environ["MULLION_SIM"], "--replay", "site"))
    equal(status, 2)
    has(err, "site: It is not a recording")


main(globals())
