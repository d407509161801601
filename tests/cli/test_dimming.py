"""dim, and scenes in light, on two panels whose responses are straight lines."""
import datetime
import json
import shutil
import socket

from harness import DATA, equal, has, main, values
from owners import SITE, serve, until

SAMPLE = DATA / "format-1-dimming.mullion"


def lasting_address(bench):
    """A simulator can listen there, and no other test's gets the port once that one is killed."""
    holder = bench.enter_context(socket.socket())
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return "%s:%d" % holder.getsockname()


def matched(bench):
    """Left gives 80 to 400 cd/m², and Right 50 to 500. They were matched at 320, with brightness 75 and 60."""
    sims = [bench.start(bench.env["MULLION_SIM"], "--model", "pn-55d3", "--listen", lasting_address(bench)) for _ in range(2)]
    site = json.loads(SAMPLE.read_text())
    for display, sim in zip(site["displays"], sims):
        display["address"] = sim.stdout.readline().decode().strip()
    (bench.folder / "site").write_text(json.dumps(site))
    for measurement, serial in zip(site["measurements"], values(bench.json("get", "serial-number", *SITE), "serial-number")):
        measurement["serial"] = serial
    (bench.folder / "site").write_text(json.dumps(site))
    return sims


def test_dim(bench):
    matched(bench)
    output = bench.json("dim", "50", *SITE)
    equal((values(output, "brightness"), output["luminance"], output["least-percent"]), ([25, 24], 160, 25))
    bench.refused("ends at 25% · 80 cd/m², where Left reaches", "dim", "24", *SITE)
    bench.ctl("scene", "save", "Half", *SITE)
    equal([display["light"] for display in bench.stored()["snapshots"][-1]["displays"]], [50, 50])
    has(bench.ctl("dim", "100%", *SITE)[0], "100% · 320 cd/m²")
    equal(values(bench.json("get", "brightness", *SITE), "brightness"), [75, 60])
    equal(values(bench.json("recall", "Evening", *SITE), "brightness"), [15, 17])
    for wrong in "0", "101", "half", "", "50.5":
        bench.refused("is not a percent", "dim", wrong, *SITE)


def test_tiles_are_named(bench):
    sims = matched(bench)
    bench.ctl("set", "contrast=44", "-d", "Right", *SITE)
    has(bench.ctl("dim", "50", *SITE, status=1)[1], "Right: Its picture settings have changed")
    site = bench.stored()
    site["measurements"][1]["serial"] = "another"
    (bench.folder / "site").write_text(json.dumps(site))
    output = bench.json("dim", "100", *SITE, status=1)
    equal(values(output, "brightness"), [75, None])
    has(output["displays"][1]["errors"]["white"], "has not measured")
    bench.refused("Not matched for dimming: Right", "dim", "50", "-d", "Right", *SITE)
    bench.ctl("set", "power=off", "-d", "Left", *SITE)
    has(bench.ctl("dim", "60", "-d", "Left", *SITE, status=1)[1], "standby")
    sims[0].kill()
    equal(list(bench.json("dim", "50", "-d", "Left", *SITE, status=1)["displays"][0]["errors"]), ["connection"])
    equal(bench.stored()["displays"][0]["asked"]["brightness"], 25)


def test_timetable_and_serve(bench):
    bench.env["TZ"] = "UTC"
    sims = matched(bench)
    site = bench.stored()
    due = datetime.datetime.now(datetime.timezone.utc) - datetime.timedelta(hours=2)
    site["timetable"] = [{"when": due.strftime("%H:%M daily"), "scene": "Evening", "added": "2020-01-01T00:00:00Z"}]
    (bench.folder / "site").write_text(json.dumps(site))
    serve(bench)
    until(lambda: "timetable-ran" in bench.stored())
    equal(values(bench.json("get", "brightness", *SITE), "brightness"), [15, 17])
    equal(values(bench.json("dim", "50", *SITE), "brightness"), [25, 24])
    has(bench.ctl("status", *SITE)[0], "Everything is as intended")
    sims[0].kill()
    output = bench.json("dim", "100", *SITE, status=1)
    equal((values(output, "brightness"), list(output["displays"][0]["errors"])), ([None, 60], ["connection"]))


def test_dimming_is_no_drift(bench):
    matched(bench)
    bench.ctl("dim", "100", *SITE)
    equal(bench.json("report", "r.csv", *SITE)["baseline"], "changed")
    bench.ctl("dim", "50", *SITE)
    has(bench.ctl("status", *SITE)[0], "Everything is as intended")


def test_stored_responses(bench):
    shutil.copy(SAMPLE, bench.folder / "site")
    site = bench.stored()
    bench.ctl("scene", "rename", "Evening", "Night", *SITE)
    equal(bench.stored()["measurements"], site["measurements"])
    site["measurements"][2]["dimming"]["primaries"][0] = site["measurements"][2]["dimming"]["primaries"][1]
    (bench.folder / "site").write_text(json.dumps(site))
    bench.refused("entry 3: “dimming” must have", "list", *SITE)


if __name__ == "__main__":
    main(globals())
