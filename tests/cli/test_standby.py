"""watch, beside a Samsung that goes to standby and then dies. Its frames are written out here."""
import contextlib
import json
import os
import socket
import threading

from harness import equal, main

POWER, NETWORK_STANDBY = 0x11, 0xB5


class Samsung:
    """Is on until its Network Standby has been read, answers three times in standby, and dies."""

    def __init__(self, bench, network_standby, is_on=True, scheme=""):
        self.network_standby = network_standby
        self.is_on = is_on
        self.answers_left = 3
        self.ff = b"\xFF\xFF" if scheme else b"\xFF"  # Telnet doubles this byte.
        self.ignored = threading.Semaphore(0)
        self.server = bench.enter_context(socket.create_server(("127.0.0.1", 0)))
        bench.callback(self.server.shutdown, socket.SHUT_RDWR)
        self.address = "%s127.0.0.1:%d" % (scheme, self.server.getsockname()[1])
        threading.Thread(target=self.serve, daemon=True).start()

    def answer(self, command):
        if self.answers_left == 0:
            self.ignored.release()
            return b""
        data = {POWER: bytes([self.is_on]), NETWORK_STANDBY: self.network_standby,
                0x8A: b"VM55T-E", 0x0B: b"SERIAL1"}.get(command)
        if command == POWER and not self.is_on:
            self.answers_left -= 1
        if command == NETWORK_STANDBY:
            self.is_on = False
        body = bytes([0xFF, 1, 2 + len(data or b"\0"), 0x41 if data else 0x4E, command]) + (data or b"\0")
        return (b"\xAA" + body + bytes([sum(body) & 0xFF])).replace(b"\xFF", self.ff)

    def serve(self):
        with contextlib.suppress(OSError):
            while True:
                with self.server.accept()[0] as peer, contextlib.suppress(ConnectionError):
                    while request := peer.recv(100):
                        if 0xAA in request:
                            peer.sendall(self.answer(request[request.index(0xAA) + 1]))


def watch(bench, display):
    return bench.start(os.environ["MULLIONCTL"], "watch", "--json", "--interval", "1", "--model", "samsung",
                       "-d", display.address)


def events_until_long_dead(bench, display):
    process = watch(bench, display)
    # One round gives up after three tries, so these take several.
    for _ in range(6):
        assert display.ignored.acquire(timeout=100)
    process.terminate()
    return [json.loads(line)["event"] for line in process.stdout]


def test_network_standby_on(bench):
    equal(events_until_long_dead(bench, Samsung(bench, b"\x01")), ["unreachable"])


def test_network_standby_off(bench):
    equal(events_until_long_dead(bench, Samsung(bench, b"\x00")), [])


def test_found_in_standby(bench):
    equal(events_until_long_dead(bench, Samsung(bench, b"\x01", is_on=False)), ["unreachable"])


def test_behind_a_serial_server(bench):
    equal(events_until_long_dead(bench, Samsung(bench, b"\x00", scheme="telnet://")), ["unreachable"])


main(globals())
