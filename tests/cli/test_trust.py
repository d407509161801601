"""Whose reply it is: stale frames, shared IDs and a wrong --model, against displays that know no table."""

import functools
import itertools
import operator
import select
import socket
import time

from harness import equal, has, main, values
from mocks import accept_clients

# So that a reply which a busy machine delays is neither missed nor asked for again.
PATIENT = "--timeout", "30000"


def xor(data):
    return bytes(data) + bytes([functools.reduce(operator.xor, data)])


class A6:
    model = "pn-55d3"
    power, name, serial = b"\x19", b"\xa1\x00", b"\x15"
    own_name = b"PN-55D3"
    on, off = b"\x02", b"\x01"

    def parse(self, frame):
        return (frame[1], frame[7:-1]) if frame[0] == 0xA6 else None

    def report(self, monitor, asked, data):
        return xor(bytes([0x21, monitor, 0, 0, len(data) + 3, 1, asked[0]]) + data)

    def refusal(self, monitor, asked):
        return self.report(monitor, b"\x00", b"\x03")


class Philips(A6):
    model = "philips"
    own_name = b"55BDL3005X"

    def parse(self, frame):
        return (frame[1], frame[3:-1]) if frame[0] == len(frame) > 4 else None

    def report(self, monitor, asked, data):
        return xor(bytes([len(data) + 5, monitor, 1, asked[0]]) + data)

    def refusal(self, monitor, asked):
        return self.report(monitor, b"\x00", b"\x18")


class Samsung:
    model = "samsung"
    power, name, serial = b"\x11", b"\x8a", b"\x0b"
    own_name = b"QM55R"
    on, off = b"\x01", b"\x00"

    def parse(self, frame):
        return (frame[2], frame[1:2] + frame[4:-1]) if frame[0] == 0xAA else None

    def report(self, monitor, asked, data, verdict=0x41):
        body = bytes([0xFF, monitor, len(data) + 2, verdict, asked[0]]) + data
        return b"\xaa" + body + bytes([sum(body) & 0xFF])

    def refusal(self, monitor, asked):
        return self.report(monitor, asked, b"\x01", 0x4E)


class Lg:
    model = "lg"
    power, name, serial = b"kaff", b"fvff", b"fyff"
    own_name = b"55SM5KE".hex().encode()
    on, off = b"01", b"00"

    def __init__(self, digits=2):
        self.digits = digits

    def parse(self, frame):
        words = frame.split()
        is_ours = frame[:2].isalpha() and len(words) > 2
        return (int(words[1], 16), words[0] + b"".join(words[2:])) if is_ours else None

    def report(self, monitor, asked, data, verdict=b"OK"):
        return b"%c %0*x %s%sx" % (asked[1], self.digits, monitor, verdict, data)

    def refusal(self, monitor, asked):
        return self.report(monitor, asked, b"ff", b"NG")


class Nec:
    model = "nec"
    power, name, serial = b"01D6", b"C217", b"C216"
    own_name = b"P554"
    on, off = b"0001", b"0004"

    def parse(self, frame):
        return (frame[2] - 0x40, frame[8:-3]) if frame[:2] == b"\x010" else None

    def frame(self, monitor, message):
        return b"\x01" + xor(b"00%cB%02X\x02%s\x03" % (0x40 + monitor, len(message) + 2, message)) + b"\r"

    def report(self, monitor, asked, data):
        if asked == self.power:
            return self.frame(monitor, b"0200D6000004" + data)
        return self.frame(monitor, b"C3" + asked[2:] + data.hex().upper().encode())

    def refusal(self, monitor, asked):
        return self.frame(monitor, b"BE")


FRAMINGS = A6(), Philips(), Samsung(), Lg(), Nec()


def panel(framing, monitor=1, serial=b"SN1", more=None):
    """A function from a request to the reply of a display that is on, which is empty for another ID."""
    held = {framing.power: framing.on, framing.name: framing.own_name, framing.serial: serial, **(more or {})}

    def answer(frame):
        to, asked = framing.parse(frame) or (None, None)
        if to != monitor:
            return b""
        return framing.refusal(to, asked) if held.get(asked) is None else framing.report(to, asked, held[asked])

    return answer


def listen(bench, panels, stale=b"", late=False):
    """Each of `panels` answers each request, and `stale` goes before the first reply of a connection.
    All that goes in one write, unless `late` keeps that reply back until the next request, 0.3 s at most.
    Returns the address, and a list of the requests."""
    heard = []

    def talk(client):
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        owed = stale
        while frame := client.recv(4096):
            heard.append(frame)
            replies = b"".join(each(frame) for each in panels)
            if replies and owed:
                # A frame that comes at once is doubted for that alone.
                time.sleep(0.02)
                if late:
                    client.sendall(owed)
                    select.select([client], [], [], 0.3)
                else:
                    replies = owed + replies
                owed = b""
            client.sendall(replies)

    return accept_clients(bench, talk), heard


def scan(bench, address, *more, status):
    return bench.json("scan", address, "--ids", *(more or ["1"]), status=status)


def test_frames_are_the_manuals(bench):
    equal([framing.report(1, framing.power, framing.on) for framing in FRAMINGS],
          [bytes.fromhex("21 01 00 00 04 01 19 02 3E"), bytes.fromhex("06 01 01 19 02 1D"),
           bytes.fromhex("AA FF 01 03 41 11 01 56"), b"a 01 OK01x",
           b"\x0100AB12\x020200D60000040001\x03\x74\r"])


def test_stale_power_while_identifying(bench):
    """The true reply may take any time, since the Get of the name brings it to light."""
    for framing in FRAMINGS:
        address, _ = listen(bench, [panel(framing)], framing.report(1, framing.power, framing.off), late=True)
        equal(values(bench.json("get", "power", "-d", address), "power"), ["on"])


def test_stale_power_in_the_same_read(bench):
    """Here the Get of the name brings nothing to light."""
    address, _ = listen(bench, [panel(A6())], A6().report(1, A6.power, A6.off))
    equal(values(bench.json("get", "power", "-d", address), "power"), ["on"])


def test_stale_power_with_a_model(bench):
    for framing in FRAMINGS:
        address, heard = listen(bench, [panel(framing)], framing.report(1, framing.power, framing.off))
        equal(values(bench.json("get", "power", "-d", address, "--model", framing.model, *PATIENT), "power"), ["on"])
        equal(len(heard), 1)


def test_stale_power_spares_no_set(bench):
    """The stale frame gives the state that is wanted, which the display is not in."""
    def switch(wanted, before, after, command):
        held = {Samsung.power: before}

        def answer(frame):
            if frame == command:
                held.update({Samsung.power: after, Samsung.power + after: after})
            return panel(Samsung(), more=held)(frame)

        address, heard = listen(bench, [answer], Samsung().report(1, Samsung.power, after), late=True)
        bench.ctl("set", "power=" + wanted, "-d", address, "--model", "samsung", *PATIENT)
        equal(heard.count(command), 1)

    switch("on", Samsung.off, Samsung.on, bytes.fromhex("AA 11 01 01 01 14"))
    switch("off", Samsung.on, Samsung.off, bytes.fromhex("AA 11 01 01 00 13"))


def test_stale_value_among_several(bench):
    """With --model there is no name to ask, so the second Get brings the true reply to light."""
    held = {b"\x45": b"\x1e", b"\x33": bytes.fromhex("50 37 32 14 32 32 01")}
    stales = {b"\x45": b"\x05", b"\x33": bytes.fromhex("0A 37 32 14 32 32 01")}
    for (asked, stale), late in itertools.product(stales.items(), (True, False)):
        address, _ = listen(bench, [panel(A6(), more=held)], A6().report(1, asked, stale), late)
        output = bench.json("get", "volume", "brightness", "-d", address, "--model", "pn-55d3", *PATIENT)
        equal(output["displays"][0]["values"], {"volume": 30, "brightness": 80})


def test_shared_id_given_by_address(bench):
    for framing in A6(), Philips(), Samsung(), Lg():
        address, _ = listen(bench, [panel(framing, 1, b"SN%d" % i) for i in range(3)])
        has(bench.ctl("get", "serial-number", "-d", address)[1], "3 displays share the monitor ID 1.")


def test_lg_with_one_digit(bench):
    address, _ = listen(bench, [panel(Lg(1)), panel(Lg(1), 10, b"SN2")])
    output = bench.json("get", "power", "-d", "1,10@" + address)
    equal([(each["model"], each["values"]["power"]) for each in output["displays"]], [("lg", "on")] * 2)


def test_shared_id(bench):
    for framing, count in zip(FRAMINGS, (9, 2, 9, 3, 2)):
        address, _ = listen(bench, [panel(framing, 1, b"SN%d" % i) for i in range(count)])
        output = scan(bench, address, status=1)
        equal(output["displays"], [])
        equal([each["address"] for each in output["problems"]], ["1@" + address])
        has(output["problems"][0]["problem"], f"{count} displays share the monitor ID 1.")


def test_shared_id_among_others(bench):
    address, _ = listen(bench, [panel(A6(), monitor, b"SN%d" % i) for i, monitor in enumerate((1, 2, 2, 2, 3))])
    output = scan(bench, address, "1-3", "--site", "site", status=1)
    equal(values(output, "serial-number"), ["SN0", "SN4"])
    has(output["problems"][0]["problem"], "3 displays share the monitor ID 2.")
    equal(len(bench.stored()["displays"]), 2)


def test_shared_id_without_serial_numbers(bench):
    address, _ = listen(bench, [panel(A6(), 1, None)] * 4)
    has(scan(bench, address, status=1)["problems"][0]["problem"], "4 displays share")


def test_shared_id_with_one_reply_at_a_time(bench):
    turns = itertools.cycle([panel(A6(), 1, b"SN%d" % i) for i in range(9)])
    address, _ = listen(bench, [lambda frame: next(turns)(frame)])
    has(scan(bench, address, status=1)["problems"][0]["problem"], "9 displays share")


def test_doubled_replies_are_one_display(bench):
    address, _ = listen(bench, [panel(A6())] * 2)
    equal(values(scan(bench, address, status=0), "serial-number"), ["SN1"])


def gamma_panel(name):
    """An A6 display that takes the Set of the video values. With no `name` it ignores that Get."""
    held = {b"\x33": bytes.fromhex("50 37 32 14 32 32 01"), A6.name: name}

    def answer(frame):
        asked = A6().parse(frame)[1]
        if asked[0] == 0x32:
            held[b"\x33"] = asked[1:]
            return bytes.fromhex("21 01 00 00 04 01 00 00 25")
        return b"" if asked == A6.name and not name else panel(A6(), more=held)(frame)

    return answer


def test_wrong_model_is_obeyed_with_a_warning(bench):
    address, heard = listen(bench, [gamma_panel(b"PN-55D3")])
    _, err = bench.ctl("set", "gamma=2.2", "--model", "dsxxmu01", "-d", address, *PATIENT)
    has(err, "calls itself “PN-55D3”, which is the model pn-55d3, but is being sent the commands of dsxxmu01")
    equal(heard[0], bytes.fromhex("A6 01 00 00 00 04 01 A1 00 03"))
    assert xor(bytes.fromhex("A6 01 00 00 00 0A 01 32 50 37 32 14 32 32 03")) in heard
    output = bench.json("set", "gamma=2.4", "--model", "dsxxmu01", "-d", address, *PATIENT)
    has(output["displays"][0]["warning"], "pn-55d3")


def test_no_warning_without_a_rival_table(bench):
    for name in b"DS55MU01", b"ACME-49", None:
        address, heard = listen(bench, [gamma_panel(name)])
        equal(bench.ctl("set", "gamma=2.2", "--model", "dsxxmu01", "-d", address)[1], "")
        equal(heard.count(bytes.fromhex("A6 01 00 00 00 04 01 A1 00 03")), 1)


def test_variants_draw_no_warning(bench):
    for played, chosen, warns in (("philips", "philips-5x5", False), ("philips", "philips-phoenix", False),
                                  ("philips-phoenix", "philips-phoenix-5x5", False), ("lg", "lg-rows-first", False),
                                  ("philips-phoenix", "philips", True), ("iiyama-x4071", "iiyama", True)):
        output = bench.json("set", "volume=12", "--model", chosen, "-d", bench.sim(played), *PATIENT)
        equal((chosen, "warning" in output["displays"][0]), (chosen, warns))


main(globals())
