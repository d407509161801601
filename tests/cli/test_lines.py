"""Gateways, slow links and panels that are not what the site says."""

import json
import os

from harness import equal, has, main, values

SITE = "--site", "site"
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
        bench.ctl("do", "volume-step=up", "-d", "255@" + gateway, "--model", "dsxxmu01")
        equal(bench.json("scan", gateway, "--ids", "255")["displays"][0]["model"], "dsxxmu01")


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
    equal([request for request in heard if request[7] == 0x3A], [])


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


main(globals())
