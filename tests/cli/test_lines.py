"""Gateways, slow links and panels that are not what the site says."""

import json
import os
import re

from harness import equal, has, main, values

SITE = "--site", "site"
# A late reply would otherwise cost more requests, or leave an action unconfirmed.
PATIENT = "--timeout", "20000"
A6_GET_NAME = bytes.fromhex("A6 01 00 00 00 04 01 A1 00 03")


def test_telnet_gateways(bench):
    for accepter in "telnet,tcp", "telnet(rfc2217),tcp":
        gateway = bench.ser2net(bench.sim("dsxxmu01", "1,255"), accepter)
        for address in "1@" + gateway, "255@" + gateway, "telnet://1@" + gateway:
            for gain in 255, 254:
                said = bench.json("set", f"red-gain={gain}", "volume=85", "-d", address)
                equal((values(said, "red-gain"), values(said, "volume")), ([gain], [85]))
            equal(said["displays"][0]["address"], address.removeprefix("telnet://"))
        # With the model given, nothing has been heard from the gateway when the first Set is due.
        bench.ctl("do", "volume-step=up", "-d", "255@" + gateway, "--model", "dsxxmu01", *PATIENT)
        equal(bench.json("scan", gateway, "--ids", "255", *PATIENT)["displays"][0]["model"], "dsxxmu01")


def test_telnet_address_is_stored(bench):
    bench.site({"address": "telnet://2@127.0.0.9:2001", "timeout": 2000})
    (bench.folder / "more.csv").write_text("Name,IP\nA,127.0.0.8\n")
    bench.ctl("import", "more.csv", *SITE)
    equal({key: bench.stored()["displays"][0][key] for key in ("address", "timeout")},
          {"address": "telnet://2@127.0.0.9:2001", "timeout": 2000})
    bench.refused("needs a host and a port", "get", "-d", "telnet://127.0.0.9")


def test_timeout(bench):
    address, heard = bench.tap(bench.sim("pn-55d3", "1", "--latency", "900"))
    bench.site({"address": address, "model": "pn-55d3"})
    equal(values(bench.json("get", "power", "--timeout", "20000", *SITE), "power"), ["on"])
    equal(len(heard), 2)
    assert "timeout" not in bench.stored()["displays"][0]
    bench.refused("is not a timeout", "get", "--timeout", "2s", *SITE)
    bench.site({"address": address, "timeout": -1})
    bench.refused("timeout", "get", *SITE)


def test_scan_notices_another_model(bench):
    bench.site({"address": bench.sim("philips"), "model": "pn-55d3", "name": "Lobby"})
    address = bench.stored()["displays"][0]["address"]
    equal([each["status"] for each in bench.json("scan", address, *SITE)["displays"]], ["replaced"])
    equal([(each["name"], each["model"]) for each in bench.stored()["displays"]], [("Lobby", "philips")])


def test_snapshot_of_a_nameless_display(bench):
    # With a wrong checksum, the name request draws status 04 every time.
    address, _ = bench.tap(bench.sim("pn-46d3"), lambda data: data[:-1] + b"\x00" if data == A6_GET_NAME else data)
    has(bench.ctl("snapshot", "saved", "-d", address, status=1)[1], "The snapshot is incomplete")


def test_own_snapshot_goes_back(bench):
    address = bench.sim("dsxxmu01")
    bench.ctl("set", "input=browser", "schedule-1=08:00-18:00 mon ops", "-d", address)
    bench.ctl("snapshot", "saved", "-d", address)
    bench.ctl("set", "input=vga", "schedule-1=09:00-18:00 tue vga", "-d", address)
    bench.ctl("restore", "saved")
    bench.ctl("diff", "saved")


def test_a_code_stays_with_its_model(bench):
    address, heard = bench.tap(bench.sim("pn-55d3"))
    (bench.folder / "saved").write_text(json.dumps({"format": "mullion-snapshot", "version": 1, "displays": [
        {"address": address, "model": "dsxxmu01", "values": {"picture-format": "0x04"}}]}))
    has(bench.ctl("restore", "saved", status=1)[1], "code of another model")
    equal([request for request in heard if request[7:8] == b"\x3A"], [])


def test_force_off_is_waited_out(bench):
    address = bench.sim("iiyama")
    bench.ctl("do", "force-off", "-d", address, "--model", "iiyama")
    # The simulator answers nothing within the 15 s.
    equal(values(bench.json("get", "power", "-d", address, "--model", "iiyama"), "power"), ["off"])


def test_pseudo_terminal(bench):
    ours, theirs = os.openpty()
    bench.callback(os.close, ours)
    bench.callback(os.close, theirs)
    has(bench.ctl("get", "power", "-d", os.ttyname(theirs), status=1)[1], "listen on a TCP port")


def known_chain(bench, model="pn-55d3", count=3):
    """A site that knows a chain, and the requests that reach the chain."""
    address, heard = bench.tap(bench.sim(model, f"1-{count}"))
    bench.site(*({"address": f"{id}@{address}", "model": model} for id in range(1, count + 1)))
    return address, heard


def broadcasts(heard):
    """Nothing answers a broadcast, so the tap may read it in one piece with the next request."""
    sent = b"".join(heard)
    return [sent[start.start():start.end() + start[1][0]].hex(" ") for start in re.finditer(rb"\xA6\0{4}(.)", sent, re.DOTALL)]


def test_exchanges_a_display(bench):
    _, heard = known_chain(bench)
    for change, exchanges in ("input=dp1", 3), ("brightness=5", 4), ("power=off", 4):
        heard.clear()
        bench.ctl("set", change, "--site", "site", *PATIENT)
        equal(len(heard), 3 * exchanges)


def test_broadcast(bench):
    address, heard = known_chain(bench)
    bench.ctl("snapshot", "first", "--site", "site")
    equal(values(bench.json("set", "cold-start=on", "--broadcast", "-d", "1-3@" + address, *PATIENT), "cold-start"), ["on"] * 3)
    bench.ctl("restore", "first", "--broadcast", "--site", "site", *PATIENT)
    bench.ctl("set", "cold-start=off", "--broadcast", "--model", "pn-55d3", "-d", "1-3@" + address, *PATIENT)
    equal(broadcasts(heard), ["a6 00 00 00 00 04 01 a3 01 01", "a6 00 00 00 00 04 01 a3 02 02", "a6 00 00 00 00 04 01 a3 00 00"])
    bench.refused("would reach 3@", "set", "cold-start=on", "--broadcast", "--site", "site", "-d", "1-2@" + address)
    bench.refused("does not take --broadcast", "do", "key=menu", "--broadcast", "--site", "site")
    # The word was for those commands alone.
    bench.ctl("set", "cold-start=on", "--site", "site")
    equal(len(broadcasts(heard)), 3)


def test_scan_records_a_whole_line(bench):
    address, heard = bench.tap(bench.sim("pn-55d3", "1,2,200"))
    bench.refused("needs --site", "scan", address, "--broadcast")
    bench.ctl("scan", address, "--broadcast", "--site", "site")
    equal([display["line-ids"] for display in bench.stored()["displays"]], ["1-2,200"] * 3)
    bench.ctl("set", "cold-start=on", "--site", "site", *PATIENT)
    bench.ctl("set", "cold-start=off", "--site", "site", "-d", "1-2@" + address)
    equal(len(broadcasts(heard)), 1)


def test_progress_only_on_a_terminal(bench):
    words = "get", "power", "input", "-d", "1-3@" + bench.sim("pn-55d3", "1-3", "--latency", "300"), *PATIENT
    equal(bench.ctl(*words)[1], "")
    ours, theirs = os.openpty()
    bench.callback(os.close, ours)
    bench.callback(os.close, theirs)
    bench.env["TERM"] = "xterm"
    process = bench.start(os.environ["MULLIONCTL"], *words, "--json", stderr=theirs)
    equal(len(json.load(process.stdout)["displays"]), 3)
    shown = os.read(ours, 4096).decode()
    assert re.fullmatch(r"(\rReading \d/3 \(\d+ s\)\x1b\[K)+\r\x1b\[K", shown), repr(shown)


main(globals())
