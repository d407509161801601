"""status, repair and accept."""

import threading

from harness import equal, has, main, values

SITE = "--site", "site"


def differences(bench, *more, status=1):
    return [display["differences"] for display in bench.json("status", *SITE, *more, status=status)["displays"]]


def test_a_wall_is_checked_and_repaired(bench):
    chain = bench.sim("pn-55d3", "1-4")
    bench.site(*({"address": f"{number}@{chain}"} for number in range(1, 5)))
    bench.ctl("wall", "--size", "2x2", *SITE)
    bench.ctl("set", "input=vga", *SITE)
    equal(bench.ctl("status", *SITE), ("Everything is as intended\n", ""))

    # Without the site, a command is like the remote control.
    bench.ctl("set", "power=off", "-d", "1@" + chain)
    bench.ctl("set", "tile-enabled=off", "-d", "2@" + chain)
    bench.ctl("set", "input=dp1", "-d", "3@" + chain)
    before = bench.stored()
    equal(differences(bench), [{"power": {"intended": "on", "now": "off"}},
                               {"tile-enabled": {"intended": True, "now": False}},
                               {"input": {"intended": "vga", "now": "dp1"}}, {}])
    has(bench.ctl("status", *SITE, status=1)[0], "Input is DisplayPort 1, and should be VGA")
    equal(differences(bench, "-d", "4@" + chain, status=0), [{}])
    equal(bench.stored(), before)

    equal([display["values"] for display in bench.json("repair", *SITE)["displays"]],
          [{"power": "on"}, {"tile-enabled": True}, {"input": "vga"}, {}])
    equal(differences(bench, status=0), [{}] * 4)
    has(bench.ctl("repair", *SITE)[0], "as intended already")


def test_accept(bench):
    address = bench.sim()
    bench.site({"address": address})
    bench.ctl("set", "volume=11", *SITE)
    bench.ctl("set", "volume=12", "-d", address)
    bench.ctl("accept", *SITE)
    equal(differences(bench, status=0), [{}])
    bench.ctl("set", "volume=13", "-d", address)
    equal(differences(bench), [{"volume": {"intended": 12, "now": 13}}])


def test_routine_work_leaves_out_what_is_read_on_request(bench):
    """Philips' Gets 51 and 3F are the scan mode and the logo."""
    requests = []
    display = bench.sim("philips")
    address, _ = bench.tap(display, lambda request: requests.append(request) or request)
    bench.site({"address": address})

    def rare_gets(*words, **options):
        requests.clear()
        bench.ctl(*words, *SITE, **options)
        return sorted({request[3] for request in requests if len(request) > 3} & {0x51, 0x3F})

    equal(rare_gets("report", "first.csv"), [0x3F, 0x51])
    equal(rare_gets("snapshot", "all"), [0x3F, 0x51])
    equal(rare_gets("restore", "all"), [0x3F, 0x51])
    bench.ctl("set", "picture-mode=vivid", *SITE)
    for words in ["status"], ["repair"], ["accept"], ["scene", "save", "A"], ["report", "b.pdf", "--service"], ["status"]:
        equal((words, rare_gets(*words)), (words, []))
    equal(rare_gets("scene", "save", "B", "start-logo"), [0x3F])

    bench.ctl("set", "scan-mode=underscan", *SITE)
    bench.ctl("set", "scan-mode=overscan", "-d", display)
    equal(differences(bench), [{"scan-mode": {"intended": "underscan", "now": "overscan"}}])
    bench.ctl("accept", *SITE)
    equal(differences(bench, status=0), [{}])


def test_a_display_that_is_away(bench):
    back = threading.Event()
    away, _ = bench.tap(bench.sim(), lambda request: request if back.is_set() else b"")
    bench.site({"address": bench.sim("samsung")}, {"address": away, "model": "pn-55d3"})
    bench.ctl("set", "volume=11", *SITE, status=1)
    absent = bench.json("status", *SITE, status=1)["displays"][1]
    equal((absent["differences"], list(absent["errors"])), ({"volume": {"intended": 11, "now": None}}, ["connection"]))
    bench.ctl("accept", *SITE, status=1)
    back.set()
    bench.ctl("repair", *SITE)
    equal(values(bench.json("get", "volume", *SITE), "volume"), [11, 11])
    equal(bench.json("list", *SITE)["displays"][1]["missed"], {})


def test_a_site_from_an_earlier_release(bench):
    chain = bench.sim("pn-55d3", "1-2")
    bench.ctl("set", "volume=5", "contrast=50", "-d", "1-2@" + chain)
    bench.site({"key": "a", "address": "1@" + chain, "missed": {"volume": 11}}, {"key": "b", "address": "2@" + chain},
               walls=[{"name": "Foyer", "columns": 2, "rows": 1, "tiles": ["a", "b"]}],
               snapshots=[{"name": "Hand-over", "displays": [{"key": "b", "address": "2@" + chain, "values": {"contrast": 40}}]}])
    first, second = differences(bench)
    equal((first["volume"], first["tile-enabled"]), ({"intended": 11, "now": 5}, {"intended": True, "now": False}))
    equal(second["contrast"], {"intended": 40, "now": 50})
    bench.ctl("repair", *SITE)
    equal(differences(bench, status=0), [{}, {}])


def test_a_site_is_needed(bench):
    for command in "status", "repair", "accept":
        bench.refused("needs --site", command, "-d", bench.closed_port())
    bench.site()
    equal(bench.json("status", *SITE), {"displays": []})


main(globals())
