"""Pulled cables and Wake-on-LAN. Each test runs again inside a network namespace of its own, which
has no way out."""

import os
import select
import signal
import socket
import subprocess
import sys

from harness import PATIENCE, equal, has, main

UNSHARE = ["unshare", "--map-root-user", "--net"]
MAC = "02:11:22:33:44:55"
PACKET = b"\xFF" * 6 + bytes.fromhex(MAC.replace(":", "")) * 16


def ip(line):
    subprocess.run(["ip", *line.split()], check=True)


def test_failed_set_dies_with_its_connection(bench):
    server = bench.enter_context(socket.create_server(("127.0.0.1", 0)))
    port = server.getsockname()[1]
    client = bench.start(os.environ["MULLIONCTL"], "set", "input=vga", "-d", f"127.0.0.1:{port}", "--timeout", "2000")
    display = bench.enter_context(server.accept()[0])
    equal(display.recv(99).hex(), "a601000000030119bc")
    display.send(bytes.fromhex("21 01 00 00 04 01 19 02 3E"))
    equal(display.recv(99).hex(), "a60100000004" "01a10003")
    client.send_signal(signal.SIGSTOP)
    os.waitpid(client.pid, os.WUNTRACED)
    display.send(bytes.fromhex("21 01 00 00 0A 01 A1 50 4E 2D 35 35 44 33 CE"))
    ip("link set lo down")
    client.send_signal(signal.SIGCONT)
    equal(client.wait(PATIENCE), 1)

    sockets = [line.split() for line in open("/proc/self/net/tcp", encoding="ascii")][1:]
    equal([each for each in sockets if each[2].endswith(f":{port:04X}")], [])


def add_network(name, address):
    """Returns a socket at the far end of its cable."""
    ip(f"link add {name} type veth peer name {name}-far")
    ip(f"address add {address} dev {name}")
    ip(f"link set {name} up")
    ip(f"link set {name}-far up")
    far_end = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(0x0800))
    far_end.bind((name + "-far", 0))
    return far_end


def wake(bench, host):
    """Returns the trace's line about the first attempt."""
    client = bench.start(os.environ["MULLIONCTL"], "set", "power=on", "--mac", MAC, "--trace", "-d", host + ":5000")
    line = next(line for line in client.stderr if b"Wake-on-LAN" in line)
    client.kill()
    client.wait()
    return line.decode()


def list_woken(ends):
    woken = set()
    while ready := select.select(ends.values(), [], [], 0.3)[0]:
        woken |= {name for name, end in ends.items() if end in ready and end.recv(999).endswith(PACKET)}
    return sorted(woken)


def test_wake_on_lan(bench):
    has(wake(bench, "192.0.2.7"), "could not be sent")

    ends = {"wall": add_network("wall", "192.0.2.1/25"), "wifi": add_network("wifi", "192.0.2.129/24"),
            "desk": add_network("desk", "198.51.100.1/24")}
    for host, networks in [("192.0.2.7", ["wall"]), ("192.0.2.200", ["wifi"]), ("asleep.invalid", ["desk", "wall", "wifi"])]:
        assert "could not" not in wake(bench, host)
        equal(list_woken(ends), networks)


def isolated(name):
    def test(bench):
        done = subprocess.run([*UNSHARE, sys.executable, "-B", __file__, name[5:]], capture_output=True, text=True,
                              env=dict(os.environ, IN_OWN_NETWORK="yes"), check=False)
        assert done.returncode == 0, done.stdout + done.stderr
    test.__name__ = name
    return test


if os.environ.get("IN_OWN_NETWORK"):
    equal([name for _, name in socket.if_nameindex() if not name.startswith(("tunl", "sit", "ip6", "gre", "erspan", "ip_"))], ["lo"])
    ip("link set lo up")
    main(globals())
elif subprocess.run([*UNSHARE, "true"], check=False).returncode != 0:
    print("1..0 # SKIP this user may not make a network namespace")
else:
    main({name: isolated(name) for name in list(globals()) if name.startswith("test_")})
