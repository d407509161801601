"""get, set, do, features and models."""

import os
import signal
import threading

from harness import PATIENCE, equal, has, main, values

A6_GETS = {0x19, 0xA1, 0xA2, 0x33, 0xAD, 0x45, 0x23}
# So that a reply which a busy machine delays is neither missed nor asked for again.
PATIENT = "--timeout", "30000"


def test_json_shape(bench):
    chain, single = bench.sim("pn-55d3", "1-3"), bench.sim("philips")
    output = bench.json("get", "power", "brightness", "tile-enabled", "gamma", "-d", "3,1@" + chain, "-d", single)
    held = {"power": "on", "brightness": 70, "tile-enabled": False, "gamma": "2.2"}
    equal(output, {"displays": [
        {"address": address, "name": "", "model": model, "values": held, "errors": {}}
        for address, model in [("3@" + chain, "pn-55d3"), ("1@" + chain, "pn-55d3"), ("1@" + single, "philips")]]})


def test_get_everything(bench):
    display = bench.json("get", "-d", bench.sim("dsxxmu01"))["displays"][0]
    listed = bench.json("features", "--model", "DSxxMU01")["features"]
    equal(set(display["values"]), {each["name"] for each in listed if "read" in each["access"]})


def test_forgiving_input(bench):
    output = bench.json("set", "Input=HDMI 2", "BRIGHTNESS=80%", "colour_temperature=9300 K", "Tile Enabled=yes",
                        "contrast = 007", "-d", bench.sim("pn-46d3"))
    equal(output["displays"][0]["values"], {"input": "hdmi2", "brightness": 80, "color-temperature": "9300k",
                                            "tile-enabled": True, "contrast": 7})


def test_what_get_prints_set_takes(bench):
    address = bench.sim("pn-46d3")
    bench.ctl("set", "schedule-2=06:30-22:00 mon-fri dp1", "-d", address)
    held = bench.json("snapshot", "file", "-d", address)["displays"][0]["values"]
    words = [f"{name}={value}" for name, value in held.items()]
    equal(bench.json("set", *words, "-d", bench.sim("pn-46d3"))["displays"][0]["values"], held)


def test_bad_usage_sends_nothing(bench):
    address, heard = bench.tap(bench.sim())
    known = "-d", address, "--model", "pn-55d3"
    for cause, *words in [
        ("Give a command",),
        ("no command", "frobnicate"),
        ("--loud", "get", "--loud"),
        ("Say which displays", "get", "power"),
        ("pn-46d3", "get", "-d", address, "--model", "pn-99"),
        ("1 to 255", "get", "--model", "pn-55d3", "-d", "0@" + address),
        ("1 to 65535", "get", "-d", address, "-d", "127.0.0.1:70000"),
        ("brackets", "get", "-d", "::1"),
        ("baud", "get", "-d", "/dev/ttyUSB77:9601"),
        ("1 to 26", "get", "-d", "27@" + address, "--model", "iiyama"),
        ("brightness", "get", "brightnes", "-d", address),
        ("does not take --size", "get", "--size", "2x2", *known),
        ("cannot be read", "get", "key", *known),
        ("0 to 100", "set", "contrast=1", "brightness=101", *known),
        ("hdmi1, dp1, vga, ops", "set", "input=hdmi2", *known),
        ("Give a value", "set", "brightness", *known),
        ("twice", "set", "volume=1", "Volume=2", *known),
        ("red-gain", "set", "red-gain=1", *known),
        ("use “do”", "set", "key=menu", *known),
        ("use “set”", "do", "power=on", *known),
        ("menu", "do", "key", *known),
        ("--yes", "do", "factory-reset", "-d", address),
        ("MAC", "set", "power=on", "--mac", "zz", *known),
    ]:
        bench.refused(cause, *words)
    equal(heard, [])


def test_one_bad_value_stops_every_write(bench):
    first, heard = bench.tap(bench.sim("pn-55d3"))
    bench.refused("gamma", "set", "brightness=1", "gamma=1.8", "-d", first, "-d", bench.sim("dsxxmu01"), *PATIENT)
    assert heard and {request[7] for request in heard} <= A6_GETS, heard


def test_bad_value_with_no_answer(bench):
    bench.refused("brightness", "set", "brightness=bright", "-d", bench.closed_port())


def test_failure_spares_the_others(bench):
    chain, closed = bench.sim(), bench.closed_port()
    output = bench.json("set", "volume=9", "-d", closed, "-d", "2,1@" + chain, "--model", "pn-55d3", status=1)
    equal([list(each["errors"]) for each in output["displays"]], [["connection"], ["connection"], []])
    equal(values(output, "volume"), [None, None, 9])
    out, err = bench.ctl("get", "volume", "-d", closed, "-d", chain, status=1)
    has(out, "volume: 9")
    has(err, "refused")


def test_feature_that_one_lacks(bench):
    without, with_it = bench.sim("pn-55d3"), bench.sim("pn-46d3")
    output = bench.json("get", "backlight", "-d", without, "-d", with_it, status=1)
    equal([list(each["errors"]) for each in output["displays"]], [["backlight"], []])
    bench.refused("backlight", "get", "backlight", "-d", without)


def test_not_applied(bench):
    address = bench.sim("pn-55d3", "1", "--faults", "not-applied", "--fault-rate", "100")
    display = bench.json("set", "brightness=1", "-d", address, status=1)["displays"][0]
    equal(display["values"], {"brightness": 70})
    has(display["errors"]["brightness"], "did not apply")


def test_standby(bench):
    address = bench.sim()
    bench.ctl("set", "power=off", "brightness=3", "-d", address)
    equal(values(bench.json("get", "-d", address), "power"), ["off"])
    has(bench.ctl("get", "brightness", "-d", address, status=1)[1], "standby")
    equal(values(bench.json("set", "contrast=4", "power=on", "-d", address), "contrast"), [4])
    equal(values(bench.json("get", "brightness", "-d", address), "brightness"), [3])


def test_exchanges_with_a_model(bench):
    address, heard = bench.tap(bench.sim("pn-55d3", "1-3"))
    bench.ctl("get", "power", "input", "brightness", "contrast", "volume", "-d", "1-3@" + address, "--model", "pn-55d3",
              *PATIENT)
    equal(sorted((request[1], request[7]) for request in heard),
          [(id, code) for id in (1, 2, 3) for code in (0x19, 0x33, 0x45, 0xAD)])


def test_given_twice_is_done_once(bench):
    address = bench.sim()
    output = bench.json("do", "key=volume up", "-d", address, "-d", "1@" + address.replace("127.0.0.1", "127.0.0.001"),
                        *PATIENT)
    equal(len(output["displays"]), 1)
    equal(values(bench.json("get", "volume", "-d", address), "volume"), [31])


def test_iiyama_is_saved_before_exit(bench):
    address, heard = bench.tap(bench.sim("iiyama"))
    equal(values(bench.json("set", "brightness=9", "-d", address, "--model", "iiyama"), "brightness"), [9])
    has(heard[-1], b"\x020C\x03")


def test_trace(bench):
    bench.env["LC_ALL"] = "C"
    out, err = bench.ctl("get", "power", "-d", bench.sim(), "--model", "pn-55d3", "--trace", "--json")
    has(err, "→ A6 01 00 00 00 03 01 19 BC")
    has(err, "Power")
    assert "A6" not in out


def test_interrupt(bench):
    asked = threading.Event()
    address, _ = bench.tap(bench.sim("iiyama"), lambda request: asked.set() or request)
    process = bench.start(os.environ["MULLIONCTL"], "snapshot", "file", "-d", address, "--model", "iiyama")
    assert asked.wait(PATIENCE)
    process.send_signal(signal.SIGINT)
    equal(process.wait(PATIENCE), 1)
    assert not (bench.folder / "file").exists()


def test_output_that_cannot_be_written(bench):
    with open("/dev/full", "wb") as full:
        equal(bench.start(os.environ["MULLIONCTL"], "models", stdout=full).wait(PATIENCE), 1)


def test_demo(bench):
    equal(values(bench.json("get", "tile-position", "--demo", "-d", "studio wall"), "tile-position"), [1, 2, 3, 4])
    bench.refused("no display at", "get", "--demo", "-d", bench.closed_port())
    equal(list(bench.folder.iterdir()), [])


def test_own_model_and_hostile_display(bench):
    folder = bench.folder / "data/mullion/models"
    folder.mkdir(parents=True)
    (folder / "mine.ini").write_text("[model]\nformat=1\nlabel=Mine\ninherits=pn-55d3\nmatch=QX*\n"
                                     "[feature model-name]\nsample=QX\x1b[2J\u202e1\n")
    (bench.folder / "bad.ini").write_text("[model]\nformat=1\ninherits=pn-55d3\nlable=x\n")
    text = "".join(bench.ctl("get", "model-name", "--trace", "-d", bench.sim("mine")))
    has(text, "  mine\n")
    assert "\x1b" not in text and "\u202e" not in text
    has({each["name"]: each["origin"] for each in bench.json("models")["models"]}["mine"], "mine.ini")
    bench.refused("lable", "models", "--check", "bad.ini")


def test_hostile_arguments(bench):
    hostile = "\x1b]0;x\x07\x9b2J\udcff%s%n"
    for words in [[hostile], ["get", "--" + hostile], ["get", "-d", hostile], ["get", hostile], ["scan", hostile],
                  ["features", "--model", hostile], ["list", "--site", hostile], ["diff", hostile],
                  ["set", "input=" + hostile, "--demo", "-d", "Foyer 1"]]:
        assert bench.ctl(*words, status=2)[1].rstrip("\n").isprintable(), words


def test_lg_schedules_keep_their_numbers_only_in_a_site(bench):
    alone, kept = bench.sim("lg"), bench.sim("lg")
    words = "set", "schedule-3=08:00-18:00 mon-fri hdmi1", "--model", "lg", "-d"
    has(bench.ctl(*words, alone)[1], "Without --site")
    has(bench.ctl("get", "schedule-1", "-d", alone)[0], "08:00-18:00")
    bench.site({"address": "1@" + kept})
    equal(bench.ctl(*words, kept, "--site", "site")[1], "")
    has(bench.ctl("get", "schedule-3", "--site", "site")[0], "08:00-18:00")


def test_simulator_usage(bench):
    for words in [["--model", "x"], ["--ids", "0"], ["--listen", bench.sim()], ["--latency", "-1"]]:
        process = bench.start(os.environ["MULLION_SIM"], *words)
        equal(process.wait(PATIENCE), 2)
        has(process.stderr.read(), b"mullion-sim: ")


main(globals())
