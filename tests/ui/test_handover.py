"""The window and serve, as two processes that pass a site between them. Run it with in-session."""
import contextlib
import json
import os
import pathlib
import socket
import sys
import time

sys.path[:0] = [str(pathlib.Path(__file__).parent.parent / folder) for folder in ("cli", "web")]
from harness import PATIENCE, equal, main, values
from owners import SITE, chain, event, owner, serve, stop, until
from remote import Client, end, listen, token


def window(bench, *words):
    # What GTK leaves at the exit is not Mullion's to find.
    return bench.start("env", "LSAN_OPTIONS=detect_leaks=0", os.environ["MULLION"], "site", *words, stderr=None)


def test_takes_over_and_hands_back(bench):
    gateway = chain(bench)
    process = serve(bench, "--interval", "1", "--hot", "1")
    equal({event(process), event(process)}, {("hot", "T1", None), ("hot", "T2", None)})
    level = 0

    def set_until(condition):
        """Commands go on all through a hand-over, and none may fail."""
        nonlocal level
        give_up = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < give_up, "it never happened"
            level = level % 99 + 1
            equal(bench.ctl("set", f"brightness={level}", *SITE)[1], "")

    shown = window(bench)
    set_until(lambda: owner(bench) == shown.pid or shown.poll() is not None)
    equal(values(bench.json("get", "brightness", *SITE), "brightness"), [level] * 2)
    shown.terminate()
    set_until(lambda: owner(bench) == process.pid)
    equal(shown.wait(PATIENCE), 0)

    shown = window(bench)
    until(lambda: owner(bench) == shown.pid)
    # serve's events go on while the window has the site.
    dead = bench.closed_port()
    bench.ctl("import", "-", *SITE, stdin=f"Name,Address\nDead,{dead}\n".encode())
    equal(event(process), ("unreachable", "Dead", None))
    bench.ctl("set", "brightness=77", *SITE, "-d", "T1")
    shown.kill()
    shown.wait()
    equal(bench.ctl("status", *SITE, "-d", "T1", "-d", "T2")[1], "")
    equal(owner(bench), process.pid)
    stop(process)
    equal(gateway.clashes, 0)


def test_serve_hangs_up_on_a_silent_display(bench):
    gateway = chain(bench, 1)
    gateway.is_mute = True
    serve(bench, "--timeout", "60000")
    until(lambda: gateway.heard)
    heard = gateway.heard
    window(bench)
    until(lambda: gateway.heard > heard or gateway.clashes)
    equal(gateway.clashes, 0)


def test_one_window_for_a_site(bench):
    gateway = chain(bench)
    rivals = [window(bench), window(bench)]
    until(lambda: any(rival.poll() is not None for rival in rivals))
    first, loser = sorted(rivals, key=lambda rival: rival.poll() is not None)
    equal((loser.returncode, owner(bench)), (0, first.pid))

    # A later one passes on what it was asked to show.
    equal(window(bench, "-d", bench.sim()).wait(PATIENCE), 0)
    until(lambda: len(bench.json("list", *SITE)["displays"]) == 3)
    process = serve(bench)
    equal(owner(bench), first.pid)
    first.terminate()
    equal(first.wait(PATIENCE), 0)
    until(lambda: owner(bench) == process.pid)
    stop(process)
    equal(gateway.clashes, 0)


def test_the_remote_control_goes_on(bench):
    chain(bench)
    process, phone = listen(bench)
    level = 0

    def set_until(condition):
        """No connection may be refused, and no request fail."""
        nonlocal level
        give_up = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < give_up, "it never happened"
            level = level % 99 + 1
            equal(phone.set("T1", brightness=level)[0], 200)

    shown = window(bench)
    set_until(lambda: owner(bench) == shown.pid)
    equal(phone.set("T1", brightness=0)[0], 200)
    shown.terminate()
    set_until(lambda: owner(bench) == process.pid)
    shown = window(bench)
    set_until(lambda: owner(bench) == shown.pid)
    phone.get("/status")
    shown.kill()
    shown.wait()
    equal(phone.set("T1", brightness=0)[0], 200)
    equal(end(process), "")


def test_the_window_listens_when_serve_does_not(bench):
    chain(bench)
    # A socket that does not listen lets the programs have its port, and keeps other tests from being given it.
    holder = bench.enter_context(socket.socket())
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    port = holder.getsockname()[1]
    phone = Client(f"http://127.0.0.1:{port}", token(bench, "Phone"))
    stored, = (bench.folder / "state/mullion/remote").iterdir()
    stored.write_text(json.dumps({**json.loads(stored.read_text()), "on": True, "port": port}))

    def answers():
        with contextlib.suppress(OSError):
            return phone.set("T1", volume=5)[0] == 200

    shown = window(bench)
    until(answers)
    # serve wants the port that the window has.
    process, _ = listen(bench, address=str(port), name=None)
    assert answers()
    equal(end(process), "")
    until(answers)
    process = serve(bench)
    shown.terminate()
    equal(shown.wait(PATIENCE), 0)
    assert answers()
    stop(process)


main(globals())
