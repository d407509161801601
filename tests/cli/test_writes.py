"""Writes to small mock displays that know no table."""

import contextlib
import os
import socket
import threading

from harness import equal, has, main, values


def serve(bench, answer, host="127.0.0.1", port=0):
    """`answer` gets each request, and returns the reply. Returns the address."""
    server = bench.enter_context(socket.create_server((host, port)))
    bench.callback(server.shutdown, socket.SHUT_RDWR)

    def run():
        with contextlib.suppress(OSError):
            while True:
                with server.accept()[0] as client, contextlib.suppress(ConnectionError):
                    while request := client.recv(256):
                        client.sendall(answer(request))

    threading.Thread(target=run, daemon=True).start()
    return "%s:%d" % server.getsockname()


class RowsFirstLg:
    """Two LG displays that take the columns first in `dd`, and report the rows first in `dz`."""

    def __init__(self, tiling):
        self.held = {id: {"ka": "01", "dz": tiling, "di": "01", "dj": "00"} for id in ("01", "02")}
        self.sizes = []

    def __call__(self, request):
        code, id, data = request.decode().split(maxsplit=2)
        held, data = self.held[id], data.strip()
        if code == "dd":
            self.sizes.append(data)
            held["dz"] = "00" + held["dz"][2:] if data == "00" else f"010{data[1]}0{data[0]}"
        elif code not in held:
            return f"{code[1]} {id} NG00x".encode()
        elif data == "ff":
            data = held[code]
        else:
            held[code] = data
        return f"{code[1]} {id} OK{data}x".encode()


def test_lg_size_is_never_turned(bench):
    lg = RowsFirstLg("000202")
    change = "set", "tile-enabled=on", "tile-columns=3", "tile-rows=2", "-d", serve(bench, lg)
    has("".join(bench.ctl(*change, "--model", "lg", status=1)), "lg-rows-first")
    bench.ctl(*change, "--model", "lg-rows-first")
    equal(lg.sizes, ["32", "32"])


def test_lg_wall_stays_as_sent(bench):
    for before in "000202", "010102":
        lg = RowsFirstLg(before)
        wall = "wall", "--size", "2x1", "-d", "1-2@" + serve(bench, lg)
        has("".join(bench.ctl(*wall, "--model", "lg", status=1)), "lg-rows-first")
        equal(lg.sizes, ["21", "21"])
        bench.ctl(*wall, "--model", "lg-rows-first")
        equal(set(lg.sizes), {"21"})


def test_lg_misread_size_is_not_put_back(bench):
    lg = RowsFirstLg("010102")
    del lg.held["02"]["di"]
    wall = "wall", "--size", "2x1", "-d", "1-2@" + serve(bench, lg), "--model", "lg"
    has(bench.ctl(*wall, status=1)[1], "could not be put back")
    equal(set(lg.sizes), {"21"})


def test_sleeper_is_switched_on(bench):
    """It answers nothing until it has had Power On, and only its port says what it is."""
    replies = {}

    def answer(request):
        if request == bytes.fromhex("AA 11 01 01 01 14"):
            replies[bytes.fromhex("AA 11 01 00 12")] = "AA FF 01 03 41 11 01 56"
            replies[bytes.fromhex("AA 8A 01 00 8B")] = "AA FF 01 09 41 8A 56 4D 35 35 54 2D 45 A7"
        return bytes.fromhex(replies.get(request, ""))

    address = serve(bench, answer, "127.79.%d.%d" % (os.getpid() // 250 % 250, os.getpid() % 250 + 1), 1515)
    equal(values(bench.json("set", "power=on", "-d", "1@" + address), "power"), ["on"])


main(globals())
