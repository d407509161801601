"""The server behind a small mock of a display."""

import contextlib
import socket
import threading


def first_length(data):
    """Of a request in any maker's framing, since identification tries them all."""
    if data[0] == 0xA6:
        return 6 + data[5]
    if data[0] == 0xAA:
        return 5 + data[3]
    # After NEC's and iiyama's ETX come a checksum and a carriage return. Philips begins with the length.
    if data[0] in (0x01, 0x02) and b"\x03" in data:
        return data.index(b"\x03") + 3
    if 0x02 < data[0] < 0x30:
        return data[0]
    return data.find(b"\r") + 1 or len(data)


def accept_clients(bench, talk):
    """Listens on loopback, and calls `talk` with one client after another. Returns the address."""
    server = bench.enter_context(socket.create_server(("127.0.0.1", 0)))
    bench.callback(server.shutdown, socket.SHUT_RDWR)

    def run():
        with contextlib.suppress(OSError):
            while True:
                with server.accept()[0] as client, contextlib.suppress(ConnectionError):
                    talk(client)

    threading.Thread(target=run, daemon=True).start()
    return "127.0.0.1:%d" % server.getsockname()[1]


def serve(bench, answer):
    """`answer` turns a request into its reply, which may be empty."""

    def talk(client):
        # If this thread is held up past a timeout, several requests are waiting.
        while data := client.recv(4096):
            while data:
                length = first_length(data)
                client.sendall(answer(data[:length]))
                data = data[length:]

    return accept_clients(bench, talk)
