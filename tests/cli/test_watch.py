"""watch, as a process beside simulators, a site file and a program that misbehaves."""
import contextlib
import json
import os
import resource
import time

from harness import connect, equal, has, main
from owners import until


def watch(bench, *words):
    return bench.start(os.environ["MULLIONCTL"], "watch", "--json", "--interval", "1", *words)


def event(process):
    line = json.loads(process.stdout.readline())
    equal(list(line)[:5], ["time", "event", "address", "name", "message"])
    return line["event"], line["name"], line.get("ends")


def stop(process):
    process.terminate()
    equal((process.stdout.read(), process.wait()), (b"", 0))


def test_comes_and_goes(bench):
    with_port = bench.start(os.environ["MULLION_SIM"], "--listen", "127.0.0.7:0")
    address = with_port.stdout.readline().decode().strip()
    with_port.kill()
    with_port.wait()
    bench.site({"address": address, "name": "Left"})
    before = (bench.folder / "site").read_bytes()
    process = watch(bench, "--site", "site", "--hot", "20")
    equal(event(process), ("unreachable", "Left", None))
    bench.sim(listen=address)
    equal([event(process), event(process)], [("back", "Left", "unreachable"), ("hot", "Left", None)])
    stop(process)
    equal((bench.folder / "site").read_bytes(), before)


def test_follows_the_file(bench):
    address = bench.sim()
    bench.site({"address": address, "name": "Left"}, {"address": bench.closed_port(), "name": "First"})
    process = watch(bench, "--site", "site")
    equal(event(process), ("unreachable", "First", None))
    bench.ctl("report", "r.csv", "--site", "site", "-d", "Left")
    bench.ctl("set", "brightness=5", "-d", address)
    equal(event(process), ("drift", "Left", None))
    bench.ctl("report", "r.csv", "--site", "site", "-d", "Left")
    equal(event(process), ("back", "Left", "drift"))

    site = bench.stored()
    (bench.folder / "site").write_text("{")
    has(process.stderr.readline().decode(), "watched as it was before")
    site["displays"].append({"address": bench.closed_port(), "name": "Second"})
    (bench.folder / "site").write_text(json.dumps(site))
    equal(event(process), ("unreachable", "Second", None))
    stop(process)


def test_a_redrawn_wall_is_no_drift(bench):
    chain = bench.sim("pn-55d3", "1-2")
    bench.site(*({"address": f"{number}@{chain}", "name": f"T{number}"} for number in (1, 2)))
    bench.ctl("wall", "--size", "2x1", "--site", "site")
    bench.ctl("scene", "save", "Day", "--site", "site")
    site = bench.stored()
    equal([name for display in site["displays"] for name in display["asked"] if name.startswith("tile-")], [])
    site["walls"][0]["tiles"].reverse()
    (bench.folder / "site").write_text(json.dumps(site))
    has(bench.ctl("status", "--site", "site", status=1)[0], "is 1, and should be 2")

    process = watch(bench, "--site", "site")
    time.sleep(2)
    bench.ctl("set", "input=dp1", "-d", "2@" + chain)
    equal(event(process), ("drift", "T2", None))
    stop(process)
    alerts = [entry for entry in bench.json("history", "--site", "site")["history"] if "event" in entry]
    equal([entry["message"] for entry in alerts], ["Input is DisplayPort 1, and should be HDMI 1"])


def test_a_failed_save_is_called_one(bench):
    bench.site({"address": bench.closed_port(), "name": "Left"})
    process = bench.start(os.environ["MULLIONCTL"], "serve", "--site", "site", "--json", restore_signals=False)
    equal(process.stdout.readline(), b"ready\n")
    equal(event(process), ("unreachable", "Left", None))
    # As on a full disk. The process inherits Python's disregard for the signal that goes with it.
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1, 1))
    bench.start(os.environ["MULLIONCTL"], "set", "brightness=5", "--site", "site").wait()
    process.terminate()
    has(process.stderr.read().decode(), "saving will be tried again")


def test_a_renamed_display_stays_watched(bench):
    address = bench.sim()
    bench.site({"address": address, "name": "Left"})
    bench.ctl("report", "r.csv", "--site", "site")
    process = watch(bench, "--site", "site", "-d", "Left", "--hot", "1")
    equal(event(process), ("hot", "Left", None))
    site = bench.stored()
    site["displays"][0]["name"] = "Right"
    (bench.folder / "site").write_text(json.dumps(site))
    time.sleep(1.5)
    bench.ctl("set", "brightness=5", "-d", address)
    equal(event(process)[0], "drift")
    stop(process)


def test_a_deleted_site(bench):
    bench.site({"address": bench.closed_port(), "name": "First"})
    process = watch(bench, "--site", "site")
    equal(event(process), ("unreachable", "First", None))
    site = bench.stored()
    (bench.folder / "site").unlink()
    has(process.stderr.readline().decode(), "watched as it was before")
    bench.site(*site["displays"], {"address": bench.closed_port(), "name": "Second"})
    equal(event(process), ("unreachable", "Second", None))
    stop(process)


def test_nothing_to_watch(bench):
    bench.site()
    process = watch(bench, "--site", "site")
    has(process.stderr.readline().decode(), "no display to watch")
    stop(process)


def test_its_program_ends_with_it(bench):
    script = bench.folder / "hang"
    script.write_text("#!/bin/sh\necho started\nsleep 100\necho outlived\n")
    script.chmod(0o755)
    process = watch(bench, "-d", bench.closed_port(), "--run", "./hang")
    equal((event(process)[0], process.stderr.readline()), ("unreachable", b"started\n"))
    stop(process)
    equal(process.stderr.read(), b"")


def test_lets_go_of_the_line(bench):
    address = bench.sim("pn-55d3", "1", "--faults", "one-client")
    process = bench.start(os.environ["MULLIONCTL"], "watch", "-d", address, "--hot", "1")
    has(process.stdout.readline().decode(), "  hot  1@127.0.0.1")

    def answers_another():
        with contextlib.suppress(ConnectionError), connect(address) as other:
            other.sendall(bytes.fromhex("A6 01 00 00 00 03 01 19 BC"))
            return other.recv(100)

    until(answers_another)


def test_a_program_that_hangs_or_fails(bench):
    script = bench.folder / "alert me"
    script.write_text('#!/bin/sh\ncat >"got-$MULLION_NAME"\necho "$MULLION_EVENT"\n[ "$MULLION_NAME" = Hangs ] && exec sleep 20 >&- 2>&-\nexit 3\n')
    script.chmod(0o755)
    bench.site(*({"address": bench.closed_port(), "name": name} for name in ("Hangs", "$(true); x")))
    process = watch(bench, "--site", "site", "--run", "./alert me")
    lines = sorted((process.stdout.readline() for _ in range(2)), key=lambda line: json.loads(line)["name"])
    said = sorted(process.stderr.readline().decode() for _ in range(3))
    has(said[0], "code 3")
    equal([(bench.folder / f"got-{name}").read_bytes() for name in ("$(true); x", "Hangs")], lines)
    stop(process)


def test_bad_usage(bench):
    bench.refused("--interval takes a number", "watch", "--demo", "--interval", "0")
    bench.refused("uses no shell", "watch", "--demo", "--run", "echo hello")
    bench.refused("Say which displays", "watch")


main(globals())
