"""Commands that worked in an earlier release, against small mocks that know nothing of the tables."""

import functools
import json
import operator

from harness import equal, main
from mocks import serve


def checksum(data):
    return bytes([functools.reduce(operator.xor, data)])


class Sicp:
    """A display with the A6 or the Philips framing. `reports` has the data for each Get, as hex."""

    GET_AFTER = {0x17: "16", 0x1A: "1B", 0x1C: "1D", 0x32: "33", 0x34: "35", 0x42: "43", 0x44: "45"}

    def __init__(self, reports):
        self.reports = {"19": "02", **reports}
        self.sets = []

    def act(self, body, done, refused):
        text = body.hex(" ").upper()
        if text in self.reports:
            return body[:1] + bytes.fromhex(self.reports[text])
        if self.GET_AFTER.get(body[0]) not in self.reports:
            return refused
        self.sets.append(text)
        self.reports[self.GET_AFTER[body[0]]] = body[1:].hex()
        return done

    def a6(self, request):
        if request[:2] != b"\xA6\x01":
            return b""
        body = self.act(request[7:-1], b"\x00\x00", b"\x00\x03")
        frame = bytes([0x21, 1, 0, 0, len(body) + 2, 1]) + body
        return frame + checksum(frame)

    def philips(self, request):
        if request[:3] != bytes([len(request), 1, 0]):
            return b""
        body = self.act(request[3:-1], b"\x00\x06", b"\x00\x18")
        frame = bytes([len(body) + 4, 1, 1]) + body
        return frame + checksum(frame)


def test_philips_with_sicp_186(bench):
    display = Sicp({"A2 00": b"V1.86".hex(), "33": "46 32 32 32 32 32 03", "35": "01", "1D": "03"})
    address = serve(bench, display.philips)
    output = bench.json("set", "brightness=20", "color-temperature=6500k", "-d", address)
    equal(output["displays"][0]["model"], "philips-sicp-18")
    # Its 1C 01 would lock it.
    bench.refused("remote-lock", "set", "remote-lock=unlocked", "-d", address)
    equal(sorted(display.sets), ["32 14 32 32 32 32 32 03", "34 06"])


def test_iiyama_lh66(bench):
    display = Sicp({"A1 00": b"LH4366UHSB-B1AG".hex(), "33": "46 32 32 32 32 32 03", "35": "01",
                    "1B": "01", "1D": "01", "43": "05 05"})
    output = bench.json("set", "color-temperature=6500k", "contrast=60", "sharpness=10", "remote-lock=locked",
                        "keypad-lock=locked", "treble=7", "-d", serve(bench, display.a6))
    equal(output["displays"][0]["model"], "iiyama-lh66")
    equal(sorted(display.sets), ["1A 02", "1C 02", "32 46 32 3C 0A 32 32 03", "34 06", "42 07 05"])


def test_a_users_table_may_have_added_the_feature_itself(bench):
    (bench.folder / "mine.ini").write_text(
        "[model]\nformat=1\ninherits=philips-sicp-18\n[feature brightness]\nget=33\nset=32\n")
    bench.ctl("models", "--check", "mine.ini")


def test_a_users_samsung_table_gets_no_additions(bench):
    (bench.folder / "mine.ini").write_text(
        "[model]\nformat=1\ninherits=samsung\nremove=mute\n[command network]\nget=96\nset=96\n"
        "[feature holidays]\nlabel=Mine\nkind=range\nsection=levels\ncommand=network\n"
        "[feature old-time]\nlabel=Old\nkind=time\nsection=clock\nget=A7\nparts=hour=2;minute=3\n")
    bench.ctl("models", "--check", "mine.ini")


def test_a_users_nec_table_keeps_its_own_codes(bench):
    """The built-in table has since gained the name "zoom" and the codes 02 3F and 02 DD."""
    (bench.folder / "mine.ini").write_text(
        "[model]\nformat=1\ninherits=nec\n[feature remote-lock]\nchoices=unlocked=1;locked=2;custom=3\n"
        "[feature zoom]\nlabel=Zoom\nkind=switch\nsection=zoom\nlike=parameter\ncode=02 3F\n"
        "[feature motion]\nlabel=Motion\nkind=range\nsection=protection\nlike=slider\ncode=02 DD\n")
    bench.ctl("models", "--check", "mine.ini")


def test_too_few_codes_for_the_pages(bench):
    (bench.folder / "mine.ini").write_text(
        "[model]\nformat=1\ninherits=nec\n[feature failover]\nlike=parameter\ncode=10 2E;10 2F\npages=3\nchoices=dvi=3\n")
    bench.refused("mine.ini:6: [feature failover] code: Give one code", "models", "--check", "mine.ini")


def philips_named(name, platform, **reports):
    """A Philips display of SICP 2.00. Its reports are given as in x33="46 32"."""
    texts = {"A1 00": name, "A2 00": "2.00", "A2 01": platform}
    return Sicp({**{get: text.encode().hex() for get, text in texts.items()},
                 **{get[1:]: report for get, report in reports.items()}})


def test_first_phoenix_walls_restore_their_own_snapshot(bench):
    for name, platform in (("55BDL1005X", "Phoenix"), ("BDL5588XC", "Phoenix 1.0"), ("55BDL3005X", "Phoenix 1.1")):
        display = philips_named(name, platform, x33="46 32 32 50 5A 32 03", x43="32 46", x45="5A 50")
        address = serve(bench, display.philips)
        bench.ctl("snapshot", name, "-d", address)
        display.reports.update({"33": "46 32 32 00 00 32 03", "43": "00 00", "45": "00 00"})
        bench.ctl("restore", name, "-d", address)
        equal(sorted(display.sets), ["32 46 32 32 50 5A 32 03", "42 32 46", "44 5A 50"])


def test_a_first_phoenix_snapshot_from_a_release_is_not_scaled(bench):
    """A release took this display for a Phoenix 2.0, whose volume ends at 60 and sharpness at 10."""
    display = philips_named("55BDL1005X", "Phoenix", x33="46 32 32 00 32 32 03", x45="00 00")
    address = serve(bench, display.philips)
    bench.ctl("snapshot", "old", "-d", address)
    snapshot = bench.stored("old")
    snapshot["displays"][0].update(model="philips-phoenix", values={"sharpness": 50, "volume": 30})
    (bench.folder / "old").write_text(json.dumps(snapshot))
    bench.ctl("restore", "old", "-d", address)
    equal(sorted(display.sets), ["32 46 32 32 32 32 32 03", "44 1E 00"])


def test_himalaya_turns_only_its_main_window(bench):
    display = philips_named("55BDL4150D", "Himalaya", x16="00 00 00 00 00 00 00")

    def answer(request):
        reply = display.philips(request)
        display.reports["16"] = bytes(byte if at in (1, 3) else 0
                                      for at, byte in enumerate(bytes.fromhex(display.reports["16"]))).hex()
        return reply

    address = serve(bench, answer)
    for rotation in "portrait", "off":
        output = bench.json("set", "picture-rotation=" + rotation, "-d", address)
        equal(output["displays"][0]["values"], {"picture-rotation": rotation})
    equal(display.sets, ["17 00 00 01 01 00 00 00", "17 00 00 00 00 00 00 00"])


class Nec:
    """It has the parameters in `held`, and the M series' lock settings if it is given `locks`."""

    def __init__(self, name, held, locks=None):
        self.name, self.held, self.locks = name, held, locks

    def act(self, kind, asked):
        code = asked[:4]
        if kind == "A":
            if code == "CA33" and self.locks:
                self.locks = asked[4:]
            return {"01D6": "0200D60000040001", "C217": "C317" + self.name.encode().hex().upper(), "0C": "000C",
                    **({"CA32": "CB32" + self.locks, "CA33": "CB3300"} if self.locks else {})}.get(code, "BE")
        if kind == "E" and code in self.held:
            self.held[code] = asked[4:]
        return f"00{code}000004{self.held[code]}" if code in self.held else f"01{code}0000000000"

    def answer(self, request):
        if not request.startswith(b"\x010A0"):
            return b""
        text = self.act(chr(request[4]), request[8:-3].decode())
        frame = f"00A{chr(request[4] + 1)}{len(text) + 2:02X}\x02{text}\x03".encode()
        return b"\x01" + frame + checksum(frame) + b"\r"


def test_nec_locks_of_each_generation(bench):
    old, uhd = Nec("M461", {"023F": "0001"}), Nec("X841UHD", {"10D4": "0001"})
    new = Nec("M551", {}, locks="00020000006400")
    targets = [word for each in (old, uhd, new) for word in ("-d", serve(bench, each.answer))]
    output = bench.json("set", "remote-lock=locked", *targets)
    equal([display["model"] for display in output["displays"]], ["nec", "nec-uhd", "nec-m"])
    # The keys of the M551 were locked, and stay so.
    equal((old.held, uhd.held, new.locks), ({"023F": "0004"}, {"10D4": "0002"}, "02020000006400"))


def test_a_users_lg_table_gets_nothing_new(bench):
    for base in "lg", "lg-webos", "lg-rows-first":
        (bench.folder / "mine.ini").write_text(
            f"[model]\nformat=1\ninherits={base}\nremove=backlight\n[feature energy-saving]\nchoices=eco=1;full=0\n"
            "[feature pan]\nlabel=Pan\nkind=range\nsection=tone\nget=kt ff\nset=kt\n"
            "[feature on-timers]\nlabel=Timers\nkind=range\nsection=clock\nget=fb ff\nset=fb\n")
        bench.ctl("models", "--check", "mine.ini")


def test_nec_series_may_still_be_called_nec(bench):
    """A release knew them as `nec`, and stored SpectraView 1, gamma table 2 and the custom lock as codes."""
    uhd = Nec("X841UHD", {"021A": "0004", "0268": "0004", "10D4": "0001", "0016": "0001", "0062": "0001"})
    address = serve(bench, uhd.answer)
    (bench.folder / "old").write_text(json.dumps({"format": "mullion-snapshot", "version": 1, "name": "", "displays": [
        {"address": address, "model": "nec",
         "values": {"picture-mode": "0x0D", "gamma": "0x0D", "remote-lock": "0x03", "red-gain": 3}}]}))
    bench.ctl("restore", "old", "-d", address)
    equal(uhd.held, {"021A": "000D", "0268": "000D", "10D4": "0003", "0016": "0003", "0062": "0001"})
    bench.ctl("diff", "old", "-d", address)

    other = serve(bench, Nec("M551", {"0062": "0001"}).answer)
    bench.site({"address": address, "model": "nec-uhd"}, {"address": other, "model": "nec-m"})
    equal(bench.ctl("set", "volume=2", "--model", "nec", "--site", "site")[1], "")
    equal(uhd.held["0062"], "0002")


def x4071(request):
    """It has brightness, volume and input, and refuses every other parameter."""
    if not request.startswith(b"\x02IYAA0"):
        return b""
    kind, asked = chr(request[6]), request[10:-3].decode()
    held = {"0010": "00640046", "0062": "0064001E", "0060": "00120003"}
    if kind == "C":
        kind, text = "D", f"00{asked}00{held[asked]}" if asked in held else f"01{asked}0000000000"
    else:
        kind, text = "B", {"01D6": "0200D60000040001", "C217": "C317X4071UHSU"}.get(asked, "BE")
    frame = f"IYAA{kind}{len(text) + 2:02X}\x02{text}\x03".encode()
    return b"\x02" + frame + checksum(frame) + b"\r"


def test_x4071_gives_the_values_that_it_has(bench):
    output = bench.json("get", "tint", "brightness", "volume", "gamma", "input", "-d", serve(bench, x4071), status=1)
    display = output["displays"][0]
    equal(display["model"], "iiyama-x4071")
    equal(display["values"], {"brightness": 70, "volume": 30, "input": "hdmi1"})
    equal(set(display["errors"]), {"tint", "gamma"})


main(globals())
