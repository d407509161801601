"""Values that go from one model to another, and writes that change other values."""

import json

from harness import equal, has, main, values
from mocks import serve

SITE = "--site", "site"
POWER, VOLUME, MUTE, INPUT, SHARPNESS, BACKLIGHT, NAME = 0x11, 0x12, 0x13, 0x14, 0x26, 0x58, 0x8A


class Samsung:
    """One display with ID 1, written from the MDC manual. `after` sees each Set that it takes."""

    def __init__(self, bench, after=lambda held, command: None):
        self.held = {POWER: b"\x01", VOLUME: b"\x0a", MUTE: b"\x01", INPUT: b"\x21", SHARPNESS: b"\x0a",
                     BACKLIGHT: b"\x50", NAME: b"QM55R"}
        self.sets = []
        self.after = after
        self.address = serve(bench, self.answer)

    def answer(self, frame):
        if frame[0] != 0xAA or frame[2] != 1:
            return b""
        command, data = frame[1], frame[4:-1]
        takes = command in self.held and (self.held[POWER] == b"\x01" or command in (POWER, NAME))
        if takes and data:
            self.sets.append(frame.hex(" ").upper())
            self.held[command] = data
            self.after(self.held, command)
        body = bytes([0x41, command]) + (data or self.held[command]) if takes else bytes([0x4E, command, 1])
        body = bytes([0xFF, 1, len(body)]) + body
        return b"\xaa" + body + bytes([sum(body) & 0xFF])


def save(bench, model, saved, address="127.0.0.9:1", **more):
    (bench.folder / "saved").write_text(json.dumps({"format": "mullion-snapshot", "version": 1, "displays": [
        {"address": address, "model": model, "values": saved, **more}]}))


def test_a_code_is_not_given_to_another_model(bench):
    samsung = Samsung(bench)
    for model in "pn-46d3", "a-table-that-is-gone":
        save(bench, model, {"input": "0x1E"})
        has(bench.ctl("restore", "saved", "-d", samsung.address, status=1)[1], "code of another model")
    equal(samsung.sets, [])


def test_the_same_code_on_another_model_differs(bench):
    samsung = Samsung(bench)
    samsung.held[INPUT] = b"\x7f"
    save(bench, "pn-46d3", {"input": "0x7F"})
    bench.ctl("diff", "saved", "-d", samsung.address, status=1)
    bench.ctl("restore", "saved", "-d", samsung.address, status=1)


def test_a_missed_code_is_not_caught_up_by_a_new_panel(bench):
    address, heard = bench.tap(bench.sim("dsxxmu01"))
    old = {"address": address, "model": "pn-46d3", "missed": {"input": "0x1E"}}
    bench.site(old)
    has(bench.ctl("catch-up", *SITE, status=1)[1], "code of another model")

    # The site may learn of the new model first, and be saved.
    bench.site(old)
    bench.ctl("snapshot", "--name", "Now", *SITE)
    stored = bench.stored()["displays"][0]
    equal((stored["model"], stored["missed-from"]), ("dsxxmu01", {"input": {"model": "pn-46d3"}}))
    has(bench.ctl("catch-up", *SITE, status=1)[1], "code of another model")
    equal([request for request in heard if request[7:8] == b"\xAC"], [])


def test_a_missed_level_is_scaled_for_a_new_panel(bench):
    samsung = Samsung(bench)
    bench.site({"address": samsung.address, "model": "samsung", "missed": {"sharpness": 25},
                "missed-from": {"sharpness": {"model": "lg"}}})
    bench.ctl("catch-up", *SITE)
    equal(samsung.sets, ["AA 26 01 01 32 5A"])


def test_a_missed_trim_ends_with_the_old_panel(bench):
    address = bench.sim("pn-46d3")
    display = {"address": address, "model": "pn-46d3", "missed": {"red-gain": 9}}
    bench.site({**display, "missed-from": {"red-gain": {"model": "lg"}}})
    has(bench.ctl("catch-up", *SITE)[1], "do not fit this model: Red Gain.")
    equal(bench.stored()["displays"][0].get("missed"), None)

    # One that is meant for this panel is still owed after another model's has been left out.
    bench.site(display)
    save(bench, "lg", {"red-gain": 9}, address)
    bench.ctl("restore", "saved", *SITE)
    equal(bench.stored()["displays"][0]["missed"], {"red-gain": 9})


def test_levels_are_scaled_and_trims_left(bench):
    samsung = Samsung(bench)
    save(bench, "lg", {"sharpness": 25, "volume": 30, "red-gain": 200})
    equal(bench.json("diff", "saved", "-d", samsung.address, status=1)["displays"][0]["differences"],
          {"sharpness": {"saved": 50, "now": 10}, "volume": {"saved": 30, "now": 10}})
    said = bench.ctl("restore", "saved", "-d", samsung.address)[1]
    has(said, "Sharpness 25 → 50")
    has(said, "do not fit this model: Red Gain.")
    equal(samsung.sets, ["AA 26 01 01 32 5A", "AA 12 01 01 1E 32"])
    has(bench.ctl("diff", "saved", "-d", samsung.address)[1], "do not fit this model: Red Gain.")


def test_trims_stay_on_a_model_that_has_them_too(bench):
    address = bench.sim("pn-46d3")
    before = values(bench.json("get", "red-gain", "-d", address), "red-gain")
    save(bench, "lg", {"red-gain": 7, "contrast": 61})
    bench.ctl("restore", "saved", "-d", address)
    after = bench.json("get", "red-gain", "contrast", "-d", address)
    equal((values(after, "red-gain"), values(after, "contrast")), (before, [61]))

    # The general table stands for this display too, as in a snapshot from before it had its own.
    bench.ctl("set", "color-temperature=user1", "-d", address)
    save(bench, "generic-a6", {"red-gain": 7})
    equal(values(bench.json("restore", "saved", "-d", address), "red-gain"), [7])


def test_a_scale_that_the_display_reported_is_kept(bench):
    samsung = Samsung(bench)
    save(bench, "nec", {"sharpness": 12}, **{"values-from": {"sharpness": {"model": "nec", "max": 24}}})
    bench.ctl("restore", "saved", "-d", samsung.address)
    equal(samsung.sets, ["AA 26 01 01 32 5A"])


def test_an_input_that_the_model_lacks_fails(bench):
    samsung = Samsung(bench)
    save(bench, "dsxxmu01", {"input": "pdf-player"})
    has(bench.ctl("restore", "saved", "-d", samsung.address, status=1)[1], "pdf-player")


def test_only_a_change_of_mode_explains_a_refused_setting(bench):
    samsung = Samsung(bench)
    snapshot = "snapshot", "file", "-d", samsung.address
    bench.ctl(*snapshot)
    full = bench.stored("file")
    del samsung.held[SHARPNESS]
    samsung.held[VOLUME] = b"\x05"
    has(bench.ctl(*snapshot, status=1)[1], "its earlier settings were kept")
    equal(bench.stored("file"), full)
    samsung.held[INPUT] = b"\x23"
    bench.ctl(*snapshot)
    equal(bench.stored("file")["displays"][0]["values"]["volume"], 5)


def volume_ends_mute(held, command):
    if command == VOLUME:
        held[MUTE] = b"\x00"


def test_a_restore_compares_again(bench):
    samsung = Samsung(bench, volume_ends_mute)
    save(bench, "samsung", {"mute": True, "volume": 30}, samsung.address)
    said = bench.json("restore", "saved", "--model", "samsung")
    equal(samsung.sets, ["AA 12 01 01 1E 32", "AA 13 01 01 01 16"])
    equal(said["displays"][0]["values"], {"volume": 30, "mute": True})


def test_values_that_undo_each_other_fail(bench):
    def fight(held, command):
        volume_ends_mute(held, command)
        if command == MUTE:
            held[VOLUME] = b"\x00"

    samsung = Samsung(bench, fight)
    save(bench, "samsung", {"mute": True, "volume": 30}, samsung.address)
    has(bench.ctl("restore", "saved", "--model", "samsung", status=1)[1], "changes this again")
    assert len(samsung.sets) <= 4, samsung.sets


def test_a_scene_that_switches_off_can_be_restored_twice(bench):
    for model in "samsung", "nec", "lg", "pn-46d3":
        address = bench.sim(model)
        bench.site({"key": "a", "address": address, "model": model}, snapshots=[{
            "name": "Night", "scene": True, "displays": [{
                "key": "a", "address": address, "model": model,
                "values": {"power": "off", "backlight": 20, "volume": 5}}]}])
        bench.ctl("restore", "--name", "Night", *SITE)
        has(bench.ctl("restore", "--name", "Night", *SITE)[1], "could not be compared")
        equal(bench.stored()["displays"][0].get("missed"), None)


def test_a_setting_that_was_missed_is_still_missed_in_standby(bench):
    samsung = Samsung(bench)
    samsung.held[POWER] = b"\x00"
    bench.site({"key": "a", "address": samsung.address, "model": "samsung", "missed": {"volume": 5}})
    save(bench, "samsung", {"power": "off", "volume": 5}, samsung.address)
    bench.ctl("restore", "saved", *SITE, status=1)
    equal(bench.stored()["displays"][0]["missed"], {"volume": 5})


main(globals())
