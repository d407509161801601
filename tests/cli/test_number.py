"""mullionctl number, and what scan says of a chain from the box."""

import os
import signal
import threading

from harness import DATA, PATIENCE, equal, has, main, values


def chain(bench, model, ids, *more):
    process = bench.start(os.environ["MULLION_SIM"], "--model", model, "--chain", ids, "--listen", "127.0.0.1:0", *more)
    return process.stdout.readline().decode().strip()


def places(output):
    """Each display's ID, and its place on the cable, with which the simulator ends its serial number."""
    return [(int(display["address"].split("@")[0]), int(serial[-3:]))
            for display, serial in zip(output["displays"], values(output, "serial-number"))]


def test_from_the_box(bench):
    address = chain(bench, "samsung", "1x3")
    has(bench.ctl("scan", address, status=1)[1], f"mullionctl number {address} --yes")
    bench.refused("--yes", "number", address)
    bench.refused("past ID 99", "number", address, "--first", "98", "--yes")
    bench.refused("no range", "number", "127.0.0.1-3", "--yes")
    equal(places(bench.json("number", address, "--first", "5", "--yes", "--site", "site")), [(5, 1), (6, 2), (7, 3)])
    equal(len(bench.stored()["displays"]), 3)


def test_killed_and_resumed(bench):
    halfway, killed = threading.Event(), threading.Event()

    def hold_third(request):
        if request == bytes.fromhex("AA FD 00 02 01 03 03") and not halfway.is_set():
            halfway.set()
            killed.wait()
        return request

    address, heard = bench.tap(chain(bench, "samsung", "1x4"), hold_third)
    first = bench.start(os.environ["MULLIONCTL"], "number", address, "--yes")
    assert halfway.wait(PATIENCE)
    # Otherwise it would give the third display up, and end.
    first.send_signal(signal.SIGSTOP)
    has(bench.ctl("number", address, "--yes", status=1)[1], "being numbered already")
    first.kill()
    first.wait()
    killed.set()
    has(bench.ctl("get", "power", "-d", address)[1], "stopped after 2 displays")
    equal(places(bench.json("number", address, "--yes")), [(1, 1), (2, 2), (3, 3), (4, 4)])
    equal(b"".join(heard).count(bytes.fromhex("AA FD FE 02 10 00 0D")), 1)
    equal(list((bench.folder / "state/mullion/journal").iterdir()), [])


def test_released_record(bench):
    folder = bench.folder / "state/mullion/journal"
    address = chain(bench, "samsung", "1")
    folder.mkdir(parents=True)
    (folder / "sample.chain").write_text((DATA / "format-1.chain").read_text().replace("192.0.2.10:1515", address))
    has(bench.ctl("scan", address, status=1)[1], "stopped after 4 displays")


def test_only_by_remote(bench):
    address = chain(bench, "pn-46d3", "1,2,1,4")
    bench.site(*({"name": f"Tile {id}", "address": f"{id}@{address}"} for id in range(1, 5)))
    said = bench.ctl("number", address, "--yes", "--site", "site", status=1)[1]
    for part in "2 of 4 have their own ID", "remote control", "place of Tile 3", "Set it to 3":
        has(said, part)


def test_shared_id_gets_no_position(bench):
    """Each command is a process of its own, which has yet to find out that the ID is shared."""
    address, heard = bench.tap(chain(bench, "pn-46d3", "1,2,1"))
    entry = {"key": "a", "address": f"1@{address}", "model": "pn-46d3", "values": {"red-gain": 9, "volume": 9}}
    bench.site({"key": "a", "name": "A", "address": f"1@{address}"}, {"name": "B", "address": f"2@{address}"},
               snapshots=[{"name": "S", "scene": True, "taken": "2026-01-01T00:00:00Z", "displays": [entry]}])
    for words in ("set", "tile-position=1", "-d", "A"), ("recall", "S"):
        has("".join(bench.ctl(*words, "--site", "site", status=1)), "several share the monitor ID")
    has(bench.ctl("wall", "--size", "2x1", "--site", "site", status=1)[1], "Nothing was changed")
    equal([request.hex(" ") for request in heard if request[7:8] in (b"\x22", b"\x36")], [])
    equal(values(bench.json("get", "volume", "-d", "A", "--site", "site"), "volume"), [9])


def test_nec_takes_an_id_alone(bench):
    address, heard = bench.tap(chain(bench, "nec", "1"))
    bench.ctl("set", "monitor-id=12", "--yes", "-d", address)
    has(b"".join(heard), b"0A0E0A\x02023E000C\x03")
    equal(values(bench.json("get", "monitor-id", "-d", f"12@{address}"), "monitor-id"), [12])


main(globals())
