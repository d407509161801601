"""serve, and the commands that go through it."""
import json
import os
import resource
import signal
import socket
import subprocess

from harness import DATA, PATIENCE, equal, has, main, values
from owners import SITE, begin, chain, editing, event, line_of, outcome, owner, reach_owner, serve, stop, until


def run(bench, *words, **options):
    options = {"env": bench.env, "cwd": bench.folder, "input": b"", **options}
    done = subprocess.run([os.environ["MULLIONCTL"], *words], capture_output=True, check=False, **options)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def test_same_output_and_status(bench):
    address = bench.sim("pn-55d3", "1-2")
    bench.site({"address": f"1@{address}", "name": "T1"}, {"address": f"2@{address}", "name": "T2"},
               {"address": bench.closed_port(), "name": "Dead"})
    (bench.folder / "sub").mkdir()
    (bench.folder / "link").symlink_to("site")
    (bench.folder / "sub" / "bad").write_text("{")
    bench.ctl("get", "serial-number", *SITE, status=1)
    lines = ["set brightness=40 -d T1 -d T2", "get brightness input --json", "set brightness=400", "get nonsense -d T1",
             "snapshot s.json -d T1", "diff s.json -d T1", "restore ../sub/s.json -d T1 --json", "diff bad", "diff lost",
             "export gone/list.csv", "report r.txt", "import -", "list -d Nobody", "features -d T2",
             "report r.pdf --logo bad"]

    def run_all():
        return [run(bench, *line.split(), "--site", "../link", cwd=bench.folder / "sub") for line in lines]

    alone = run_all()
    equal({status for status, _, _ in alone}, {0, 1, 2})
    (bench.folder / "sub" / "s.json").unlink()
    process = serve(bench)
    equal(event(process), ("unreachable", "Dead", None))
    for line, got, wanted in zip(lines, run_all(), alone):
        equal((line, got), (line, wanted))
    stop(process)


def test_a_gateway_that_takes_one_client(bench):
    gateway = chain(bench)
    process = serve(bench, "--interval", "1")
    watch = begin(bench, "watch", *SITE, "--interval", "1", "--json")
    bench.ctl("snapshot", "s.json", *SITE)
    setters = [begin(bench, "set", change, *SITE) for change in ("brightness=11", "contrast=12", "volume=13")]
    equal([outcome(setter)[0] for setter in setters], [0, 0, 0])
    bench.ctl("diff", "s.json", *SITE, status=1)
    bench.ctl("restore", "s.json", *SITE)
    # As from cron: no bus, no runtime folder, and no home.
    bare = {name: value for name, value in bench.env.items() if name.endswith("SAN_OPTIONS")}
    equal(run(bench, "diff", str(bench.folder / "s.json"), "--site", str(bench.folder / "site"), env=bare, cwd="/")[::2], (0, ""))
    stop(watch)
    stop(process)
    equal(gateway.connections, 1)


def test_a_gateway_that_copies_replies(bench):
    gateway = chain(bench, 1, takes_one=False, model="dsxxmu01")
    process = serve(bench)
    pages = {f"schedule-{n}": f"0{n}:00-1{n}:00 mon vga" for n in range(1, 5)}
    bench.ctl("set", *(f"{name}={value}" for name, value in pages.items()), *SITE)
    wanted = {name: values(bench.json("get", name, *SITE), name) for name in pages}
    equal(len({str(value) for value in wanted.values()}), len(pages))
    readers = [(name, begin(bench, "get", name, *SITE, "--json")) for name in [*pages] * 2]
    for name, reader in readers:
        equal(values(json.loads(outcome(reader)[1]), name), wanted[name])
    stop(process)
    equal(gateway.connections, 1)


def test_the_last_request_wins(bench):
    """The first command cannot write until a silent display has been given up."""
    silent = bench.enter_context(socket.create_server(("127.0.0.1", 0)))
    silent.settimeout(PATIENCE)
    bench.site({"address": bench.sim(), "name": "Quick"})
    process = serve(bench)
    first = begin(bench, "set", "brightness=10", *SITE, "-d", "Quick", "-d", "%s:%d" % silent.getsockname(), "--timeout", "60000")
    with silent.accept()[0], silent:
        bench.ctl("set", "brightness=20", *SITE)
    has(str(outcome(first)), "A newer request took over")
    equal(first.returncode, 1)
    equal(values(bench.json("get", "brightness", *SITE), "brightness"), [20])
    bench.ctl("status", *SITE)
    stop(process)


def test_options_stay_with_their_command(bench):
    gateway = chain(bench, 1)
    process = serve(bench)
    bench.ctl("set", "brightness=30", *SITE, "--timeout", "7000", "--mac", "02:00:00:00:00:01", "--model", "pn-55d3")
    equal(bench.json("get", "power", *SITE, "--model", "pn-46d3")["displays"][0]["model"], "pn-46d3")
    equal(bench.json("list", *SITE)["displays"][0]["model"], "pn-55d3")
    trace = bench.ctl("get", "brightness", *SITE, "--trace")[1]
    assert f"1@{gateway.address} →" in trace and "←" in trace, trace
    equal(bench.ctl("get", "brightness", *SITE)[1], "")
    stop(process)
    stored = bench.stored()["displays"][0]
    equal((stored["model"], {"timeout", "mac", "model-fixed"} & set(stored)), ("pn-55d3", set()))
    equal(gateway.connections, 1)


def test_files_and_pipes(bench):
    chain(bench, 1)
    process = serve(bench, "--interval", "1")
    dead = bench.closed_port()
    has(bench.ctl("import", "-", *SITE, stdin=f"Name,Address\nPiped,{dead}\n".encode())[0], "Added: 1.")
    equal([display["name"] for display in bench.stored()["displays"]], ["T1", "Piped"])
    equal(event(process), ("unreachable", "Piped", None))
    equal(run(bench, "snapshot", "s.json", *SITE, "-d", "T1", umask=0o077)[0], 0)
    equal((bench.folder / "s.json").stat().st_mode & 0o777, 0o600)

    # A pipe that nobody writes to holds up only its own command.
    slow = begin(bench, "diff", "/dev/stdin", *SITE, "-d", "T1", stdin=subprocess.PIPE)
    bench.ctl("get", "power", *SITE, "-d", "T1")
    slow.stdin.write((bench.folder / "s.json").read_bytes())
    has(outcome(slow)[1], "Nothing differs")
    stop(process)


def test_scenes_timetable_and_history(bench):
    chain(bench, 1)
    process = serve(bench)
    for words in (["set", "brightness=41"], ["scene", "save", "Day", "brightness"], ["set", "brightness=42"], ["recall", "Day"],
                  ["timetable", "holidays", "2031-12-24", "--name", "Eve"], ["timetable", "holidays", "Eve", "--delete"],
                  ["timetable", "holidays", os.path.relpath(DATA / "calendars/google.ics", bench.folder)],
                  ["history", "h.csv"]):
        bench.ctl(*words, *SITE)
    assert (bench.folder / "h.csv").exists()
    process.kill()
    process.wait()
    changes = [entry for entry in bench.json("history", *SITE)["history"] if entry.get("feature") == "brightness"]
    equal([(entry["by"], entry["to"]) for entry in changes], [("command", 41), ("command", 42), ("command", 41)])
    equal(bench.json("scene", "list", *SITE)["scenes"][0]["name"], "Day")


def test_a_question_reaches_the_terminal(bench):
    chain(bench, 1)
    process = serve(bench)
    (bench.folder / "list.csv").write_text("Name,Address\nSerial,COM3\n")
    ours, theirs = os.openpty()
    asker = bench.start("setsid", "--ctty", "--wait", os.environ["MULLIONCTL"], "import", "list.csv", *SITE, stdin=theirs, stderr=theirs)
    os.close(theirs)
    with open(ours, "r+b", buffering=0) as terminal:
        has(terminal.read(200).decode(), "Which serial port is COM3")
        terminal.write(b"/dev/mullion-test-has-no-such-port\n")
        equal(asker.wait(), 0)
    has(bench.stored()["displays"][1]["address"], "no-such-port")
    process.terminate()
    equal(process.wait(), 0)


def test_edits_to_the_file(bench):
    chain(bench, 1)
    process = serve(bench)
    with editing(bench):
        site = bench.stored()
        site["displays"][0]["name"] = "Edited"
        (bench.folder / "site").write_text(json.dumps(site))
    bench.ctl("get", "power", *SITE, "-d", "Edited")
    with editing(bench):
        (bench.folder / "site").write_text("{")
    has(line_of(process.stderr), "site: It is damaged")
    bench.refused("site: ", "list", *SITE)
    equal((bench.folder / "site").read_text(), "{")
    site["displays"].append({"address": bench.closed_port(), "name": "New"})
    with editing(bench):
        (bench.folder / "site").write_text(json.dumps(site))
    equal(event(process), ("unreachable", "New", None))


def test_an_edit_that_cannot_be_saved_is_not_made(bench):
    chain(bench, 1)
    other = bench.sim()
    (bench.folder / "list.csv").write_text(f"Name,Address\nNew,{other}\n")
    for words in ["scene", "save", "Day", "volume"], ["timetable", "add", "08:00 2099-01-01", "Day"]:
        bench.ctl(*words, *SITE)
    before = bench.stored()
    # With SIGXFSZ ignored, as it is here, a limit on the size of files acts like a full disk.
    process = begin(bench, "serve", *SITE, restore_signals=False)
    equal(line_of(process.stdout), "ready\n")
    limits = resource.prlimit(process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1, limits[1]))
    for words in (["timetable", "add", "09:00 daily", "Day"], ["timetable", "remove", "1"], ["timetable", "holidays", "2099-12-25"],
                  ["scene", "rename", "Day", "Dawn"], ["scene", "save", "Day", "contrast"], ["scene", "delete", "Day", "--yes"],
                  ["import", "list.csv"], ["scan", other, "--ids", "1"]):
        has(bench.ctl(*words, *SITE, status=2)[1], "File too large")
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, limits)
    process.terminate()
    equal(outcome(process)[0], 0)
    after = bench.stored()
    for member in "snapshots", "timetable", "holidays":
        equal(after.get(member), before.get(member))
    equal([display.get("asked") for display in after["displays"]], [before["displays"][0]["asked"]])


def test_a_damaged_history_is_reported_once(bench):
    chain(bench, 1)
    bench.ctl("set", "volume=1", *SITE)
    next(bench.folder.rglob("*.sqlite")).write_bytes(b"x" * 9000)
    process = serve(bench)
    bench.ctl("set", "volume=2", *SITE)
    process.terminate()
    equal(outcome(process)[2].count("The history was damaged"), 1)


def test_trouble_from_before_it_was_watched(bench):
    dead = {"address": bench.closed_port(), "name": "Dead"}
    live = {"address": bench.sim(), "name": "Live", "room": "Hall"}
    bench.site(live, dead)
    process = serve(bench)
    equal(event(process), ("unreachable", "Dead", None))
    watch = begin(bench, "watch", *SITE, "--json", "-d", "Hall", "--hot", "1")
    equal(event(watch), ("hot", "Live", None))
    with editing(bench):
        bench.site(live, {**dead, "room": "Hall"})
    equal(event(watch), ("unreachable", "Dead", None))


def begin_reading(bench, timeout):
    """Returns once the owner is running the command. Traffic at the gateway may be the owner's own poll."""
    reader = begin(bench, "get", *SITE, "--timeout", timeout, "--trace")
    has(line_of(reader.stderr), "@127.0.0.1:")
    return reader


def test_interrupts(bench):
    gateway = chain(bench, 1)
    process = serve(bench, "--interval", "3600")
    for how, status in (signal.SIGINT, 1), (signal.SIGKILL, -9):
        bench.ctl("get", *SITE)
        gateway.is_mute = True
        reader = begin_reading(bench, "1500")
        reader.send_signal(how)
        equal(outcome(reader)[0], status)
        gateway.is_mute = False
    bench.ctl("set", "brightness=7", *SITE)
    process.terminate()
    equal(process.wait(), 0)


def test_a_killed_owner(bench):
    gateway = chain(bench, 1)
    process = serve(bench, "--interval", "3600")
    bench.ctl("set", "brightness=61", *SITE)
    gateway.is_mute = True
    reader = begin_reading(bench, "20000")
    process.kill()
    status, _, said = outcome(reader)
    equal(status, 1)
    has(said, "in the middle of the command")
    gateway.is_mute = False
    until(lambda: not gateway.clients)
    # What was acknowledged is in the file.
    bench.ctl("set", "brightness=5", "-d", gateway.address)
    output = bench.json("status", *SITE, status=1)
    equal(output["displays"][0]["differences"], {"brightness": {"intended": 61, "now": 5}})
    process = serve(bench)
    equal(owner(bench), process.pid)


def test_only_one_serves(bench):
    chain(bench, 1)
    rivals = [begin(bench, "serve", *SITE) for _ in range(3)]
    said = [line_of(rival.stdout) for rival in rivals]
    equal(sorted(said), ["", "", "ready\n"])
    winner = rivals.pop(said.index("ready\n"))
    for rival in rivals:
        equal(rival.wait(), 2)
    bench.refused(f"already being run by mullionctl serve (process {winner.pid} ", "serve", *SITE)
    # Nonsense ends that connection, and no other.
    with reach_owner(bench) as line:
        line.sendall(b"\4\0\0\0junk")
        while line.recv(100):
            pass
    bench.ctl("get", "power", *SITE)
    stop(winner)


def test_bad_usage(bench):
    chain(bench, 1)
    bench.refused("needs --site", "serve")
    bench.refused("takes no -d", "serve", *SITE, "-d", "T1")
    bench.refused("lost: No such file", "serve", "--site", "lost")
    bench.refused("lost/site: No such file", "serve", "--site", "lost/site")
    bench.refused("--interval takes", "serve", *SITE, "--interval", "0")
    bench.refused("is not a program", "serve", *SITE, "--run", "lost")


def test_an_owner_that_does_not_answer(bench):
    chain(bench, 1, takes_one=False)
    process = serve(bench, "--interval", "3600")
    bench.ctl("get", *SITE)
    process.send_signal(signal.SIGSTOP)
    has(bench.ctl("set", "brightness=33", *SITE)[1], f"open in mullionctl serve (process {process.pid} ")
    process.send_signal(signal.SIGCONT)
    equal(values(bench.json("get", "brightness", *SITE), "brightness"), [33])
    bench.ctl("status", *SITE)


def test_a_watch_hangs_up_before_the_owner_connects(bench):
    gateway = chain(bench, 1)
    gateway.is_mute = True
    begin(bench, "watch", *SITE, "--timeout", "60000")
    until(lambda: gateway.heard)
    heard = gateway.heard
    serve(bench)
    until(lambda: gateway.heard > heard or gateway.clashes)
    equal(gateway.clashes, 0)


def test_a_watch_follows_the_owner(bench):
    gateway = chain(bench, 1)
    site = bench.stored()
    site["displays"].append({"address": bench.closed_port(), "name": "Dead"})
    (bench.folder / "site").write_text(json.dumps(site))
    (bench.folder / "note").write_text('#!/bin/sh\necho "$MULLION_EVENT $MULLION_NAME" >>noted\n')
    (bench.folder / "note").chmod(0o755)
    watch = begin(bench, "watch", *SITE, "--json", "--interval", "1", "--hot", "1", "--run", "./note")
    equal({event(watch), event(watch)}, {("unreachable", "Dead", None), ("hot", "T1", None)})

    # Nothing is told twice, and the watch keeps its own limit.
    process = serve(bench, "--interval", "1")
    equal(event(process), ("unreachable", "Dead", None))
    bench.ctl("set", "brightness=9", *SITE, "-d", "T1")
    second = begin(bench, "watch", *SITE, "--json", "-d", "Dead", "--hot", "1")
    equal(event(second), ("unreachable", "Dead", None))
    stop(second)
    process.kill()
    process.wait()
    gateway.is_mute = True
    equal(event(watch), ("unreachable", "T1", None))

    # The watch hears of this trouble's end from an owner that never saw it begin.
    serve(bench)
    gateway.is_mute = False
    equal(event(watch), ("back", "T1", "unreachable"))
    until(lambda: len((bench.folder / "noted").read_text().splitlines()) == 4)
    stop(watch)
    equal(gateway.clashes, 0)


main(globals())
