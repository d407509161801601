"""What the remote control refuses, and that nobody can keep others out."""

import contextlib
import json
import random
import socket

from harness import equal, has, main, values
from owners import SITE, chain, until
from remote import API, Client, end, listen, settled, token


def status_of(line):
    with line, line.makefile("rb") as reader:
        return int(reader.readline().split()[1])


def is_hung_up(line):
    with line, contextlib.suppress(ConnectionResetError):
        while line.recv(65536):
            pass
    return True


def test_every_route_needs_a_token(bench):
    gateway = chain(bench, 1)
    bench.ctl("scene", "save", "Day", *SITE)
    process, phone = listen(bench)
    door = Client(phone.url, token(bench, "Door", "--scenes-only"))
    body = {"displays": ["T1"], "values": {"volume": 1}}
    for path, methods in API["paths"].items():
        for wrong in None, phone.token[:-1]:
            method, = methods
            equal(Client(phone.url, wrong).ask(method.upper(), path.replace("{name}", "Day"))[0], 401)
    nobody = Client(phone.url, None)
    equal(nobody.ask("GET", f"/status?token={phone.token}", Cookie=f"token={phone.token}")[0], 401)
    equal([door.ask("POST", path, body)[0] for path in ("/set", "/identify")], [403, 403])
    equal([door.recall("Day")[0], door.ask("GET", "/status")[0], next(door.events())["scenes-only"]], [200, 200, True])
    equal([phone.ask("GET", path)[0] for path in ("/set", "/scenes/Day/recall", "/nothing")], [405, 405, 404])
    equal(gateway.connections, 2)
    end(process)


def test_the_page_holds_nothing_and_shares_nothing(bench):
    bench.site({"address": bench.sim(), "name": "Secret"})
    process, phone = listen(bench)
    for client, method, path, status in [
        (Client(phone.url, None), "GET", "/", 200), (Client(phone.url, None), "OPTIONS", "/api/v1/set", 401),
        (phone, "OPTIONS", "/api/v1/set", 405), (phone, "GET", "/../site", 404), (phone, "GET", "/openapi.json", 404),
    ]:
        with client.open(method, path, Origin="http://other.example", Range="bytes=0-1") as response:
            equal((path, response.status), (path, status))
            has(response.headers["Content-Security-Policy"], "default-src 'none'; script-src 'self';")
            assert not [name for name in response.headers if name.startswith(("Access-Control", "Set-Cookie"))]
            assert b"Secret" not in response.read()
    end(process)


def test_a_get_sends_nothing(bench):
    gateway = chain(bench)
    process, phone = listen(bench, "--interval", "86400")
    settled(phone)
    # This also reads whatever the first poll has left.
    bench.ctl("get", *SITE)
    heard = gateway.heard
    equal([values(phone.get("/status"), "power"), phone.get("/scenes")], [["on", "on"], {"scenes": []}])
    equal(gateway.heard, heard)
    end(process)


def test_revoking_ends_the_streams(bench):
    chain(bench, 1)
    process, phone = listen(bench)
    other = Client(phone.url, token(bench, "Tablet"))
    streams = [phone.events(), phone.events(), other.events()]
    half_sent = phone.connect(phone.head("POST", "/set", "Content-Length: 41") + b'{"displays":["T1"],')
    bench.ctl("token", "remove", "Phone", *SITE)
    equal([list(stream)[0]["name"] for stream in streams[:2]], ["Phone", "Phone"])
    half_sent.sendall(b'"values":{"volume":9}}')
    equal((status_of(half_sent), phone.ask("GET", "/status")[0]), (401, 401))
    other.set("T1", brightness=41)
    assert any(event.get("places", [{}])[0].get("level", {}).get("value") == 41 for event in streams[2])
    end(process)


def test_bad_bodies(bench):
    chain(bench, 1)
    bench.ctl("snapshot", "before.json", *SITE)
    process, phone = listen(bench)
    for body, cause in [
        (b"", "“displays” must be"), (b"[]", "not a JSON object"), (b"{", "ends too early"), (b"{} {}", "more text"),
        (b'{"a":' + b"[" * 60000, "nested more than 32"), (b'{"a":"\\ud800"' + b"[" * 60000, "no character"),
        (b'{"displays":["\xff"]}', "UTF-8"), (b'{"displays":["T1\\u0000x"]}', "UTF-8"),
        ({"displays": [], "values": {"power": "off"}}, "“displays” must be"),
        ({"values": {"power": "off"}}, "“displays” must be"),
        ({"displays": ["T1", 2], "values": {"power": "off"}}, "“displays” must be"),
        ({"displays": ["T1"], "values": {}}, "“values” must be"),
        ({"displays": ["T1"], "values": {"volume": None}}, "a text, a number"),
        ({"displays": ["T1"], "values": {"volume": 1.5}}, "volume"),
        ({"displays": ["T1"], "values": {"volume": 2**32 + 5}}, "volume"),
        ({"displays": ["T1"], "values": {"volume": 5, "input": "radio"}}, "radio"),
        ({"displays": ["T1"], "values": {"--yes": ""}}, "No model has"),
        ({"displays": ["T1"], "values": {"monitor-id": 5}}, "cannot be changed by remote access"),
        ({"displays": ["T1"], "values": {"monitor-id": 5}, "yes": True}, "does not take “yes”"),
        ({"displays": ["T1"], "values": {"factory-reset": True}}, "is an action"),
    ]:
        status, answer = phone.ask("POST", "/set", body)
        equal((cause, status), (cause, 400))
        has(answer["error"], cause)
    bench.ctl("diff", "before.json", *SITE)
    end(process)


def test_mangled_requests(bench):
    chain(bench, 1)
    process, phone = listen(bench)
    chance = random.Random(1)
    body = json.dumps({"displays": ["T1", "key:1"], "values": {"volume": 5, "mute": True}, "shift": False}).encode()
    pieces = [b"", b"\0", b"\r\n", b"\\u", b'"', b"{", b"]", b"%", b"-1", b"9" * 30, b"\xc3", b": ", b"null"]
    for _ in range(300):
        request = bytearray(phone.head("POST", "/set", f"Content-Length: {len(body)}") + body)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(request))
            request[at:at + chance.randint(0, 2)] = chance.choice(pieces)
        with contextlib.suppress(OSError), phone.connect(request) as line:
            line.shutdown(socket.SHUT_WR)
            line.recv(4096)
    until(lambda: phone.ask("GET", "/status")[0] == 200)
    equal(end(process), "")


def test_large_requests_are_refused_before_they_end(bench):
    chain(bench, 1)
    process, phone = listen(bench)
    body = b'{"displays":["T1"],"values":{"volume":5}}'
    equal(phone.ask("POST", "/set", body.ljust(65536))[0], 200)
    equal(phone.ask("POST", "/set", body.ljust(65537))[0], 413)
    equal(phone.ask("POST", "/set", iter([body[:9], body[9:]]))[0], 200)
    equal(status_of(phone.connect(phone.head("POST", "/set", "Content-Length: 9999999999"))), 413)
    equal(status_of(phone.connect(phone.head("POST", "/set", "Content-Length: 70000", "Expect: 100-continue"))), 413)
    with phone.connect(phone.head("POST", "/set", "Content-Length: 2", "Expect: 100-continue")) as patient:
        interim = patient.recv(4096)
        assert interim.startswith(b"HTTP/1.1 100 ") and b"close" not in interim and b"error" not in interim, interim
    chunks = (b"2000\r\n" + b" " * 0x2000 + b"\r\n") * 9
    equal(status_of(phone.connect(phone.head("POST", "/set", "Transfer-Encoding: chunked") + chunks)), 413)
    equal(status_of(Client(phone.url, "x").connect(b"POST /api/v1/set HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n")), 401)
    assert is_hung_up(phone.connect(phone.head("GET", "/status", "Filler: " + "x" * 80000)))
    equal(phone.connect(b"BREW / HTTP/1.1\r\nHost: a\r\n\r\n").recv(1), b"")
    equal(phone.connect(phone.head("POST", "/set", "Content-Length: -1")).recv(1), b"")
    equal(end(process), "")


def test_stuck_clients_hold_up_nobody(bench):
    chain(bench, 1)
    process, phone = listen(bench)
    events = phone.events()
    stuck = [bench.enter_context(phone.connect(data))
             for data in [b"", b"GET / HT", phone.head("POST", "/set", "Content-Length: 9")] * 100]
    equal(phone.set("T1", brightness=41)[0], 200)
    assert all(map(is_hung_up, stuck))
    equal(phone.set("T1", brightness=42)[0], 200)
    assert any(event.get("places", [{}])[0].get("level", {}).get("value") == 42 for event in events)
    equal(end(process), "")


def test_wrong_tokens_lock_nobody_out(bench):
    chain(bench, 1)
    process, phone = listen(bench)
    stranger = Client(phone.url, "wrong")
    until(lambda: 429 in [stranger.ask("GET", "/scenes")[0] for _ in range(50)])
    equal(phone.ask("GET", "/scenes")[0], 200)
    end(process)


def test_one_device_cannot_take_everything(bench):
    gateway = chain(bench, 1)
    bench.site(*bench.stored()["displays"], {"address": bench.sim(), "name": "Live"})
    process, phone = listen(bench, "--timeout", "60000")
    other = Client(phone.url, token(bench, "Tablet"))
    settled(phone)
    streams = [phone.events() for _ in range(100)]
    equal((len(streams), phone.ask("GET", "/events")[0]), (100, 429))

    gateway.is_mute = True
    body = b'{"displays":["T1"],"values":{"volume":5}}'
    for _ in range(32):
        bench.enter_context(phone.connect(phone.head("POST", "/set", f"Content-Length: {len(body)}") + body))
    until(lambda: phone.set("Live", volume=5)[0] == 429 or
          not bench.enter_context(phone.connect(phone.head("POST", "/identify", "Content-Length: 19") + b'{"displays":["T1"]}')))
    equal((other.set("Live", volume=6)[0], phone.ask("GET", "/status")[0]), (200, 200))
    process.kill()


main(globals())
