"""Samsung's Secured Protocol, through real TLS."""

import contextlib
import os
import pty
import socket
import ssl
import subprocess
import termios
import threading
import time

from harness import DATA, equal, has, main, values
from owners import SITE, begin, line_of, outcome, serve, until

PIN = "738291"
# On a busy machine, a greeting may take more than the usual second.
PATIENT = "--timeout", "30000"


def secured(bench, ids="1"):
    """The address, and a function that stops the simulator and counts the PINs that it refused."""
    # GCC 12's leak checker crashes on the thread-local storage of a library that is loaded late, as GnuTLS is.
    bench.env["ASAN_OPTIONS"] += ":intercept_tls_get_addr=0"
    process = bench.start(os.environ["MULLION_SIM"], "--model", "samsung", "--ids", ids, "--pin", PIN,
                          "--listen", "127.0.0.1:0")

    def count_refused():
        process.terminate()
        status, _, err = outcome(process)
        equal(status, 0)
        return err.count("A PIN was refused")

    return process.stdout.readline().decode().strip(), count_refused


def store(bench, pin, *words, status=0):
    return "".join(bench.ctl("pin", "set", *words, stdin=pin.encode(), status=status))


def trouble(bench, *words):
    return bench.ctl("get", "power", *words, status=1)[1]


def pin_file(bench):
    return bench.folder / "state/mullion/secrets/pins.ini"


def test_right_pin_stays_secret(bench):
    address, count_refused = secured(bench, "1-2")
    has(trouble(bench, "-d", address), "needs its PIN")
    has(store(bench, PIN + "\r\n", "-d", address, "--model", "samsung"), "accepted the PIN")
    equal(pin_file(bench).stat().st_mode & 0o777, 0o600)
    bench.site(*({"address": f"{n}@{address}", "model": "samsung"} for n in (1, 2)))

    # As under cron.
    del bench.env["XDG_STATE_HOME"]
    said = bench.ctl("set", "volume=12", *SITE, "--trace", "--record", "traffic.txt")
    said += (bench.folder / "traffic.txt").read_text(),
    equal(values(bench.json("get", "volume", *SITE), "volume"), [12, 12])
    said += bench.ctl("pin", "list", "--json")
    assert PIN not in "".join(said) and "37 33 38 32" not in "".join(said), said
    equal({path.resolve() for path in bench.folder.rglob("*") if path.is_file() and PIN.encode() in path.read_bytes()},
          {pin_file(bench).resolve()})

    bench.ctl("pin", "remove", *SITE)
    has(trouble(bench, *SITE), "needs its PIN")
    equal(count_refused(), 0)


def test_wrong_pin_is_sent_once(bench):
    address, count_refused = secured(bench, "1-2")
    bench.site(*({"address": f"{n}@{address}", "name": f"T{n}", "model": "samsung"} for n in (1, 2)))
    owner = serve(bench, "--interval", "1")
    has(store(bench, "1111", *SITE, status=1), "The PIN is wrong")
    has(trouble(bench, *SITE), "The PIN is wrong")
    has(trouble(bench, "-d", address), "The PIN is wrong")
    has("".join(bench.ctl("scan", address, status=1)), "The PIN is wrong")

    has(store(bench, PIN, *SITE), "accepted the PIN")
    # The owner's open connection must not vouch for the next one.
    has(store(bench, "2222", *SITE, status=1), "The PIN is wrong")
    owner.terminate()
    equal(outcome(owner)[0], 0)
    equal(count_refused(), 2)


def test_locked_out(bench):
    address, count_refused = secured(bench)
    where = "-d", address, "--model", "samsung", *PATIENT
    for pin in "1111", "2222", "3333":
        has(store(bench, pin, *where, status=1), "The PIN is wrong")
    has(store(bench, PIN, *where, status=1), "has locked itself")
    has(trouble(bench, *where), "has locked itself")
    equal(bench.json("pin", "list"), {"pins": [{"address": address, "state": "locked-out"}]})
    equal(count_refused(), 4)


def test_no_pin_goes_out_in_the_clear(bench):
    """One display has Secured Protocol off, and the other greets and then speaks no TLS."""
    address, heard = bench.tap(bench.sim("samsung"))
    has(store(bench, PIN, "-d", address, "--model", "samsung"), "has not asked for it")

    server = bench.enter_context(socket.create_server(("127.0.0.1", 0)))

    def greet():
        with contextlib.suppress(OSError), server.accept()[0] as line:
            line.sendall(b"MDCSTART<<TLS>>")
            heard.append(line.recv(4096))
            line.sendall(b"MDCAUTH<<PASS>>")

    threading.Thread(target=greet, daemon=True).start()
    bench.env["ASAN_OPTIONS"] += ":intercept_tls_get_addr=0"
    said = store(bench, PIN, "-d", "127.0.0.1:%d" % server.getsockname()[1], "--model", "samsung", *PATIENT, status=1)
    has(said, "could not be encrypted")
    assert "has not asked" not in said, said
    assert heard and PIN.encode() not in b"".join(heard)


def openssl_displays(bench, count, play):
    """Returns the options that name them. After its greeting, each calls `play` with the line and an SSLContext."""
    subprocess.run("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=x "
                   "-keyout key.pem -out cert.pem".split(), cwd=bench.folder, capture_output=True, check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(bench.folder / "cert.pem", bench.folder / "key.pem")
    bench.env["ASAN_OPTIONS"] += ":intercept_tls_get_addr=0"
    where = ["--model", "samsung", *PATIENT]

    def accept(server):
        with contextlib.suppress(OSError):
            while line := server.accept()[0]:
                with line, contextlib.suppress(OSError):
                    line.sendall(b"MDCSTART<<TLS>>")
                    play(line, context)

    for _ in range(count):
        server = bench.enter_context(socket.create_server(("127.0.0.1", 0)))
        bench.callback(server.shutdown, socket.SHUT_RDWR)
        threading.Thread(target=accept, args=(server,), daemon=True).start()
        where += "-d", "127.0.0.1:%d" % server.getsockname()[1]
    return where


def test_handshakes_take_turns(bench):
    """GIO has about ten threads for them, and any more would time out while they wait for one."""
    waiting, counts, heard = [], [], []

    def play(line, context):
        if not line.recv(1, socket.MSG_PEEK):
            return
        waiting.append(line)
        time.sleep(0.3)
        counts.append(len(waiting))
        waiting.remove(line)
        with context.wrap_socket(line, server_side=True) as inside:
            heard.append(inside.recv(99))
            inside.sendall(b"MDCAUTH<<FAIL:0x01>>")

    equal(store(bench, "0042", *openssl_displays(bench, 20, play), status=1).count("The PIN is wrong"), 20)
    equal(heard, [b"0042"] * 20)
    assert max(counts) <= 8, counts


def test_cancelled_in_the_queue(bench):
    stalled = []

    def play(line, _):
        if line.recv(4096):
            stalled.append(line)
            while line.recv(4096):
                pass

    process = begin(bench, "pin", "set", *openssl_displays(bench, 12, play), stdin=subprocess.PIPE)
    process.stdin.write(b"0042\n")
    process.stdin.flush()
    until(lambda: len(stalled) >= 8)
    process.terminate()
    equal(outcome(process)[0], 1)
    equal([pin["state"] for pin in bench.json("pin", "list")["pins"]], ["new"] * 12)


def test_unanswered_pin_is_sent_once(bench):
    """The display hangs up on the PIN."""
    heard = []

    def play(line, context):
        with context.wrap_socket(line, server_side=True) as inside:
            heard.append(inside.recv(99))

    where = openssl_displays(bench, 1, play)
    has(store(bench, "0042", *where, status=1), "did not say whether the PIN is right")
    has(trouble(bench, *where), "did not say whether the PIN is right")
    equal(heard, [b"0042"])


def test_terminal_hides_the_pin(bench):
    ours, theirs = pty.openpty()
    bench.callback(os.close, ours)
    bench.callback(os.close, theirs)
    process = begin(bench, "pin", "set", "-d", bench.closed_port(), stdin=theirs)
    until(lambda: not termios.tcgetattr(theirs)[3] & termios.ECHO)
    os.write(ours, b"1234\n")
    has(line_of(process.stderr), "refused")
    equal(outcome(process)[0], 1)
    assert termios.tcgetattr(theirs)[3] & termios.ECHO


def test_file_and_bad_input(bench):
    where = "-d", bench.closed_port()
    has(store(bench, "12a4", *where, status=2), "4 to 8 digits")
    has(store(bench, "", *where, status=2), "standard input")
    has(store(bench, PIN, *where, "--model", "lg", status=2), "Only a Samsung")

    sample = (DATA / "format-1-pins.ini").read_text()
    pin_file(bench).parent.mkdir(parents=True)
    pin_file(bench).write_text(sample)
    equal([(pin["address"], pin["state"]) for pin in bench.json("pin", "list")["pins"]],
          [("192.0.2.10:1515", "accepted"), ("lobby.example:1515", "wrong"), ("[2001:db8::7]:1515", "new")])
    for text, cause in (sample.replace("version=1", "version=2"), "newer"), (sample.replace("pin=1", "1"), "damaged"):
        pin_file(bench).write_text(text)
        said = store(bench, PIN, *where, status=2)
        has(said, cause)
        assert "1234" not in said.replace(str(bench.folder), "")
        equal(pin_file(bench).read_text(), text)


main(globals())
