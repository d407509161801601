"""Runs the real programs on loopback, and reports in TAP. Arguments pick tests by name."""

import concurrent.futures
import contextlib
import json
import os
import pathlib
import select
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
import traceback
import tty

DATA = pathlib.Path(__file__).resolve().parent.parent / "data"
PATIENCE = int(os.environ.get("DRIVE_PATIENCE", 120))


def equal(got, wanted):
    assert got == wanted, f"got {got!r}, wanted {wanted!r}"


def has(text, part):
    assert part in text, f"{part!r} is not in {text!r}"


def values(output, name):
    return [display["values"].get(name) for display in output["displays"]]


def relay(near, far, note=lambda data: data):
    """Copies between two descriptors until either ends. `note` sees what comes from `near`."""
    with contextlib.suppress(OSError):
        while True:
            source = select.select([near, far], [], [])[0][0]
            data = os.read(source, 4096)
            if not data:
                return
            os.write(*((far, note(data)) if source == near else (near, data)))


def deliver(process, number):
    """Sends a signal, and returns once the process has done all that it can about it, or has ended."""

    def threads():
        folders = sorted(pathlib.Path(f"/proc/{process.pid}/task").iterdir())
        return [(folder / "status").read_text() + (folder / "wchan").read_text() for folder in folders]

    def rests(thread):
        return "State:\tS" in thread and "nanosleep" not in thread

    # A signal passes from thread to thread. A status counts how often its thread has slept, so
    # two equal rounds show that all of them were asleep at one moment.
    process.send_signal(number)
    while process.poll() is None:
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            before = threads()
            if all(map(rests, before)) and threads() == before:
                return
        time.sleep(0.002)


def connect(address):
    host, port = address.split(":")
    return socket.create_connection((host, int(port)))


class Bench(contextlib.ExitStack):
    """One test's folder, simulators and taps."""

    def __init__(self):
        super().__init__()
        self.folder = pathlib.Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.env = dict(os.environ, XDG_DATA_HOME=str(self.folder / "data"), XDG_STATE_HOME=str(self.folder / "state"))
        self.env["HOME"] = str(self.folder)
        # A sanitizer must not pass for a display that failed.
        for name in "ASAN_OPTIONS", "UBSAN_OPTIONS":
            self.env[name] = self.env.get(name, "") + ":exitcode=99"
        self.env["G_DEBUG"] = "fatal-warnings"

    def start(self, *command, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        process = self.enter_context(subprocess.Popen(command, env=self.env, cwd=self.folder, **options))
        self.callback(process.kill)
        return process

    def sim(self, model="pn-55d3", ids="1", *more, listen="127.0.0.1:0"):
        process = self.start(os.environ["MULLION_SIM"], "--model", model, "--ids", ids, "--listen", listen, *more)
        return process.stdout.readline().decode().strip()

    def closed_port(self):
        holder = self.enter_context(socket.socket())
        holder.bind(("127.0.0.1", 0))
        return "127.0.0.1:%d" % holder.getsockname()[1]

    def tap(self, address, change=lambda request: request):
        """Stands in front of a simulator. Returns its own address, and a list of the requests."""
        server = self.enter_context(socket.create_server(("127.0.0.1", 0)))
        self.callback(server.shutdown, socket.SHUT_RDWR)
        heard = []

        def serve():
            with contextlib.suppress(OSError):
                while True:
                    with server.accept()[0] as near, connect(address) as far:
                        relay(near.fileno(), far.fileno(), lambda data: heard.append(data) or change(data))

        threading.Thread(target=serve, daemon=True).start()
        return "127.0.0.1:%d" % server.getsockname()[1], heard

    def ser2net(self, address, accepter):
        """Puts the real ser2net, on a pseudo-terminal, in front of a simulator. Returns its address."""
        ours, theirs = os.openpty()
        self.callback(os.close, ours)
        self.callback(os.close, theirs)
        tty.setraw(theirs)
        chain = self.enter_context(connect(address))
        self.callback(chain.shutdown, socket.SHUT_RDWR)
        threading.Thread(target=relay, args=(ours, chain.fileno()), daemon=True).start()

        with socket.create_server(("127.0.0.9", 0)) as free:
            port = free.getsockname()[1]
        (self.folder / "ser2net.yaml").write_text(
            f"connection: &wall\n  accepter: {accepter},127.0.0.9,{port}\n  options:\n    kickolduser: true\n"
            f"  connector: serialdev,{os.ttyname(theirs)},9600n81,local\n")
        server = self.start(shutil.which("ser2net") or "/usr/sbin/ser2net", "-n", "-u", "-c", "./ser2net.yaml")
        while f"0900007F:{port:04X} 00000000:0000 0A" not in open("/proc/net/tcp", encoding="ascii").read():
            assert server.poll() is None, server.stderr.read()
            time.sleep(0.05)
        return f"127.0.0.9:{port}"

    def ctl(self, *words, status=0, stdin=b""):
        """Returns standard output and standard error, which must be UTF-8."""
        done = subprocess.run([os.environ["MULLIONCTL"], *words], input=stdin, capture_output=True,
                              env=self.env, cwd=self.folder, timeout=PATIENCE, check=False)
        assert done.returncode == status, f"{words}: exit {done.returncode}, not {status}: {done.stdout + done.stderr}"
        return done.stdout.decode(), done.stderr.decode()

    def json(self, *words, **options):
        return json.loads(self.ctl(*words, "--json", **options)[0])

    def refused(self, cause, *words):
        out, err = self.ctl(*words, status=2)
        equal(out, "")
        has(err, cause)

    def site(self, *displays, **more):
        document = {"format": "mullion-site", "version": 1, "displays": displays, **more}
        (self.folder / "site").write_text(json.dumps(document))

    def stored(self, name="site"):
        return json.loads((self.folder / name).read_text())


def attempt(test):
    try:
        with Bench() as bench:
            test(bench)
    except Exception:
        return traceback.format_exc()
    return ""


def main(names):
    tests = [test for name, test in names.items()
             if name.startswith("test_") and (len(sys.argv) == 1 or name[5:] in sys.argv)]
    print(f"1..{len(tests)}")
    # Much of the time goes on the manuals' waits, which can overlap.
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        failures = list(pool.map(attempt, tests))
    for number, (test, failure) in enumerate(zip(tests, failures), 1):
        print("not ok" if failure else "ok", number, test.__name__[5:])
        # Meson shows only standard error when a program that speaks TAP fails.
        if failure:
            print(test.__name__, failure, sep="\n", file=sys.stderr)
    sys.exit(any(failures))
