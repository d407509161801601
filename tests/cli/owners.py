"""Owners of a site as real processes, and the gateways that tell one connection from two."""

import contextlib
import fcntl
import hashlib
import json
import os
import select
import socket
import struct
import threading
import time

from harness import PATIENCE, connect, equal

SITE = "--site", "site"


def until(condition):
    give_up = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(0.02)


def begin(bench, *words, **options):
    """Its output is not buffered here, so that select() can tell whether a line has come."""
    return bench.start(os.environ["MULLIONCTL"], *words, bufsize=0, **options)


def line_of(stream):
    assert select.select([stream], [], [], PATIENCE)[0], "no line came"
    return stream.readline().decode()


def serve(bench, *words):
    process = begin(bench, "serve", *SITE, "--json", *words)
    equal(line_of(process.stdout), "ready\n")
    return process


def event(process):
    line = json.loads(line_of(process.stdout))
    return line["event"], line["name"], line.get("ends")


def outcome(process):
    out, err = process.communicate(timeout=PATIENCE)
    return process.returncode, out.decode(), err.decode()


def stop(process):
    """It must have had nothing more to say."""
    process.terminate()
    equal(outcome(process), (0, "", ""))


@contextlib.contextmanager
def editing(bench):
    """Holds the lock that a save takes, so that an owner neither reads half an edit nor saves over it."""
    folder = os.open(bench.folder, os.O_RDONLY)
    try:
        fcntl.flock(folder, fcntl.LOCK_EX)
        yield
    finally:
        os.close(folder)


def reach_owner(bench):
    digest = hashlib.sha256(bytes((bench.folder / "site").resolve())).hexdigest()
    line = socket.socket(socket.AF_UNIX)
    line.connect_ex(f"\0mullion/{os.geteuid()}/owner/{digest}")
    return line


def owner(bench):
    """The process ID of the site's owner, or 0."""
    with reach_owner(bench) as line:
        return struct.unpack("3i", line.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))[0]


class Gateway:
    """A serial server in front of a simulator. It takes one client, or else copies replies to all."""

    def __init__(self, bench, address, takes_one=True):
        self.server = bench.enter_context(socket.create_server(("127.0.0.1", 0)))
        self.line = bench.enter_context(connect(address))
        self.address = "127.0.0.1:%d" % self.server.getsockname()[1]
        self.takes_one = takes_one
        self.clients = []
        self.connections = 0
        self.clashes = 0  # how often a client came while another was there
        self.heard = 0
        self.is_mute = False
        self.is_running = True
        thread = threading.Thread(target=self.run)
        thread.start()
        bench.callback(thread.join)
        bench.callback(setattr, self, "is_running", False)

    def accept(self):
        client = self.server.accept()[0]
        self.connections += 1
        self.clashes += bool(self.clients)
        if self.clients and self.takes_one:
            client.close()
        else:
            self.clients.append(client)

    def copy(self, source):
        data = b""
        with contextlib.suppress(OSError):
            data = source.recv(4096)
            self.heard += source is not self.line and len(data)
            for target in self.clients if source is self.line else [] if self.is_mute else [self.line]:
                target.sendall(data)
        if not data and source is not self.line:
            self.clients.remove(source)
            source.close()

    def run(self):
        while self.is_running:
            ready = select.select([*self.clients, self.line, self.server], [], [], 0.05)[0]
            if ready == [self.server]:
                self.accept()
            for source in set(ready) - {self.server}:
                self.copy(source)
        for client in self.clients:
            client.close()


def chain(bench, count=2, takes_one=True, model="pn-55d3"):
    """A site of displays called T1, T2 and so on, behind a gateway."""
    gateway = Gateway(bench, bench.sim(model, f"1-{count}"), takes_one)
    bench.site(*({"address": f"{n}@{gateway.address}", "name": f"T{n}", "model": model} for n in range(1, count + 1)))
    return gateway
