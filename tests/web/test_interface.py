"""The remote control's routes, against a real serve."""

import concurrent.futures
import json
import re
import ssl
import subprocess

from harness import DATA, equal, has, main, values
from owners import SITE, begin, chain, line_of, until
from remote import API, ROOT, Client, end, kill, listen, lobby, settled, token, wait_for
from test_dimming import matched

SET_PICTURE = b"\x32"


def test_answers_as_the_commands_do(bench):
    lobby(bench)
    process, phone = listen(bench)
    settled(phone)
    equal(phone.get("/scenes"), bench.json("scene", "list", *SITE))
    equal(phone.set("Lobby", input="dp1", volume=12),
          (200, bench.json("set", "input=dp1", "volume=12", "-d", "Lobby", *SITE)))
    status, answer = phone.recall("Evening")
    equal((status, values(answer, "brightness")), (200, [30] * 4))
    equal([(scene["name"], scene["active"]) for scene in phone.get("/scenes")["scenes"]], [("Evening", True), ("Day", False)])
    wanted = bench.json("status", *SITE)
    equal(phone.get("/status"), wanted)
    changes = bench.json("history", *SITE, "--by", "remote:Phone", "--feature", "brightness")["history"]
    equal([(change["by"], change["to"]) for change in changes], [("remote:Phone", 30)] * 4)
    equal(end(process), "")


def test_the_description_is_the_servers(bench):
    lobby(bench, 2)
    process, phone = listen(bench)
    equal(phone.get("/openapi.json"), API)
    routed = re.findall(r'"(GET|POST)", MLN_API "(.*?)"', (ROOT / "app/web/routes.c").read_text())
    equal({(method.lower(), "/" + path.replace("*", "{name}")) for method, path in routed},
          {(method, path) for path, methods in API["paths"].items() for method in methods})
    for path in "/set", "/identify":
        example = API["paths"][path]["post"]["requestBody"]["content"]["application/json"]["example"]
        equal(phone.ask("POST", path, json.dumps(example).replace("B2", "B1"))[0], 200)
    end(process)


def test_a_dead_tile(bench):
    tiles = lobby(bench)
    kill(bench, *tiles[3])
    process, phone = listen(bench)
    events = phone.events()
    equal(next(events), {"event": "hello", "name": "Phone", "scenes-only": False})
    equal(wait_for(events, lambda event: event["event"] == "unreachable")["address"], "1@" + tiles[3][0])
    status, answer = phone.recall("Evening")
    equal((status, values(answer, "brightness")), (502, [30, 30, 30, None]))
    has(answer["error"], "3 of 4 done. Lobby B2: ")
    equal([list(display["errors"]) for display in phone.get("/status")["displays"]], [[], [], [], ["connection"]])

    # A later stream is told of the trouble too.
    later = phone.events()
    equal([next(later)["event"], next(later)["event"]], ["hello", "unreachable"])
    # Its first state may be from the middle of the recall.
    state = wait_for(later, lambda event: event["event"] == "state" and event["places"][0]["level"]["value"] == 30
                     and "progress" not in event["places"][0])
    equal([(display["tile"], display["state"]) for display in state["displays"]],
          [("A1", "on"), ("B1", "on"), ("A2", "on"), ("B2", "unreachable")])
    equal([(scene["name"], scene["active"], scene["troubled"]) for scene in state["places"][0]["scenes"]],
          [("Evening", True, True), ("Day", False, True)])
    end(process)


def test_a_silent_tile_holds_up_no_write(bench):
    gateway = chain(bench, 1)
    bench.site(*bench.stored()["displays"], {"address": bench.sim(), "name": "Live", "model": "pn-55d3"})
    process, phone = listen(bench, "--timeout", "60000")
    settled(phone)
    gateway.is_mute = True
    with phone.connect(phone.head("POST", "/set", "Content-Length: 50") +
                       b'{"displays":["T1","Live"],"values":{"volume": 17}}'):
        until(lambda: values(bench.json("get", "volume", "-d", "Live", *SITE), "volume") == [17])
    process.kill()


def test_a_newer_request_takes_over(bench):
    gateway = chain(bench, 1)
    process, phone = listen(bench)
    settled(phone)
    events = phone.events()
    gateway.is_mute = True
    with concurrent.futures.ThreadPoolExecutor() as pool:
        older = pool.submit(phone.set, "T1", volume=11)
        state = wait_for(events, lambda event: "progress" in event.get("places", [{}])[0])
        equal(state["places"][0]["progress"], {"done": 0, "total": 1, "waiting": [0]})
        newer = pool.submit(phone.set, "T1", volume=12)
        until(lambda: bench.json("list", *SITE) and bench.stored()["displays"][0].get("asked") == {"volume": 12})
        gateway.is_mute = False
        equal((older.result()[0], older.result()[1]["overtaken"]), (409, True))
        assert newer.result()[0] != 409
    end(process)


def test_a_shift_keeps_the_differences(bench):
    chain(bench)
    bench.ctl("set", "brightness=80", "-d", "T1", *SITE)
    bench.ctl("set", "brightness=74", "-d", "T2", *SITE)
    equal(values(bench.json("set", "brightness=60", "--shift", *SITE), "brightness"), [60, 54])
    bench.refused("for one feature", "set", "input=hdmi1", "--shift", *SITE)
    process, phone = listen(bench)
    body = {"displays": ["T1", "T2"], "values": {"brightness": 0}, "shift": True}
    equal(values(phone.ask("POST", "/set", body)[1], "brightness"), [6, 0])
    end(process)


def test_dimming_in_light(bench):
    matched(bench)
    process, phone = listen(bench)
    events = phone.events()
    status, answer = phone.ask("POST", "/dim", {"displays": ["Left", "Right"], "percent": 50})
    equal((status, values(answer, "brightness"), answer["luminance"]), (200, [25, 24], 160))
    state = wait_for(events, lambda event: event.get("places", [{}])[0].get("light", {}).get("value") == 50)
    equal(state["places"][0]["light"], {"min": 25, "max": 100, "value": 50, "luminance": 320, "unmatched": []})
    for wrong in 10, 0, "50", None, 50.5:
        equal(phone.ask("POST", "/dim", {"displays": ["Left"], "percent": wrong})[0], 400)
    end(process)


def test_identify_puts_the_level_back(bench):
    address, heard = bench.tap(bench.sim())
    bench.site({"address": address, "name": "T1"}, {"address": bench.closed_port(), "name": "Dead"})
    bench.ctl("set", "brightness=77", "-d", "T1", *SITE)
    bench.refused("One display", "identify", *SITE)
    has(bench.ctl("identify", "-d", "Dead", *SITE, status=1)[1], "Dead")
    process, phone = listen(bench)
    settled(phone)
    heard.clear()
    with concurrent.futures.ThreadPoolExecutor() as pool:
        first = pool.submit(phone.ask, "POST", "/identify", {"displays": ["T1"]})
        until(lambda: any(request[7:8] == SET_PICTURE for request in heard))
        equal(phone.ask("POST", "/identify", {"displays": ["T1"]})[0], 200)
        assert first.result()[0] in (200, 409)
    equal(values(bench.json("get", "brightness", "-d", "T1", *SITE), "brightness"), [77])
    equal(phone.ask("POST", "/identify", {"displays": ["Dead"]})[0], 502)
    end(process)


def test_any_name_is_only_a_name(bench):
    address = bench.sim()
    stranger, heard = bench.tap(bench.sim())
    bench.site({"address": address, "name": "--yes"})
    names = ["a/b?c#d %41", "--demo", "<img src=x onerror=alert(1)>", "Café ☕"]
    for name in names:
        bench.ctl("scene", "save", *SITE, "Plain", "volume")
        bench.ctl("scene", "rename", *SITE, "--", "Plain", name)
    process, phone = listen(bench)
    equal([phone.recall(name)[0] for name in names], [200] * 4)
    # Home Assistant leaves a slash as it is, and Companion a percent sign.
    equal(phone.ask("POST", "/scenes/a/b%3Fc%23d%20%2541/recall")[0], 200)
    with phone.open("POST", "/api/v1/scenes/50%%20off/recall") as refusal:
        equal((refusal.status, refusal.headers["Connection"]), (400, "close"))
        has(json.load(refusal)["error"], "%25")
    equal(phone.set("--yes", volume=3)[0], 200)
    for name in address, stranger, "1@" + stranger, "/dev/null", "", "key:", "key:" + address:
        equal((name, phone.set(name, volume=4)[0]), (name, 404))
    equal(phone.recall("Nothing"), (404, {"error": "The site has no scene called “Nothing”"}))
    equal(heard, [])
    end(process)


def test_tokens(bench):
    bench.site()
    first, second = token(bench, "Ann’s phone"), token(bench, "Door", "--scenes-only")
    assert first != second and re.fullmatch("[0-9a-f]{48}", first)
    bench.refused("already a device", "token", "add", "door", *SITE)
    bench.refused("needs a name", "token", "add", " ", *SITE)
    bench.refused("no device called", "token", "remove", "Nobody", *SITE)
    equal([(each["name"], each["scenes-only"], each["used"]) for each in bench.json("token", "list", *SITE)["tokens"]],
          [("Ann’s phone", False, None), ("Door", True, None)])

    process, door = listen(bench, "--trace", name=None)
    door.token = second
    door.get("/scenes")
    said = end(process)
    equal([bool(each["used"]) for each in bench.json("token", "list", *SITE)["tokens"]], [False, True])
    stored, = (bench.folder / "state/mullion/remote").iterdir()
    equal(stored.stat().st_mode & 0o777, 0o600)
    for text in said.encode(), *(path.read_bytes() for path in bench.folder.rglob("*") if path.is_file()):
        assert first.encode() not in text and second.encode() not in text

    # A file that cannot be read lets nobody in, and is never written over.
    stored.write_text(stored.read_text()[:-9])
    damaged = stored.read_text()
    bench.refused("It is damaged", "token", "add", "Third", *SITE)
    process, door = listen(bench, name=None)
    door.token = second
    equal((door.ask("GET", "/scenes")[0], stored.read_text()), (401, damaged))

    stored.write_bytes((DATA / "remote-format-1.json").read_bytes())
    door.token = "0123456789abcdef" * 3
    equal((door.ask("GET", "/scenes")[0], door.set("T1", power="on")[0]), (200, 403))
    end(process)


def test_off_until_it_is_switched_on(bench):
    bench.site({"address": bench.sim()})
    secret = token(bench, "Phone")
    stored, = (bench.folder / "state/mullion/remote").iterdir()
    process = begin(bench, "serve", *SITE)
    equal(line_of(process.stdout), "ready\n")

    def ports():
        listed = subprocess.run(["ss", "-Hltnp"], capture_output=True, text=True, check=True).stdout
        return [line.split()[3] for line in listed.splitlines() if f"pid={process.pid}," in line]

    equal(ports(), [])
    off = stored.read_text()
    stored.write_text(json.dumps({**json.loads(off), "on": True, "port": 0}))
    until(ports)
    has(ports()[0], "127.0.0.1:")
    events = Client("http://" + ports()[0], secret).events()
    stored.write_text(off)
    assert list(events)
    until(lambda: not ports())
    equal(end(process), "")


def test_bad_ways_to_listen(bench):
    bench.site()
    (bench.folder / "empty.pem").touch()
    bench.refused("not an IP address", "serve", *SITE, "--listen", "127.0.0.1:99999")
    bench.refused("not an IP address", "serve", *SITE, "--listen", "lobby")
    bench.refused("goes with --listen", "serve", *SITE, "--cert", "empty.pem")
    bench.refused("a certificate and its private key", "serve", *SITE, "--listen", "0", "--cert", "empty.pem")
    bench.refused("lost.pem", "serve", *SITE, "--listen", "0", "--cert", "lost.pem")
    bench.refused("is in use", "serve", *SITE, "--listen", bench.tap(bench.closed_port())[0])


def test_it_warns_of_tokens_in_the_clear(bench):
    bench.site()
    process = bench.start("unshare", "--map-root-user", "--net", bench.env["MULLIONCTL"], "serve", *SITE,
                          "--listen", "0.0.0.0:8470", bufsize=0)
    equal(line_of(process.stdout), "http://127.0.0.1:8470\n")
    has(end(process), "in the clear")


def recipes():
    return re.findall(r"```(\w+)\n(.*?)```", (ROOT / "data/docs/http.md").read_text("utf-8"), re.S)


def test_https_as_the_manual_sets_it_up(bench):
    lobby(bench, 2)
    making = next(text for _, text in recipes() if text.startswith("openssl"))
    subprocess.run(["sh", "-ec", making.split("mullionctl")[0].replace("192.0.2.7", "127.0.0.1")], cwd=bench.folder,
                   capture_output=True, check=True)
    # GCC 12's leak checker crashes on the thread-local storage of a library that is loaded late, as GnuTLS is.
    bench.env["ASAN_OPTIONS"] += ":intercept_tls_get_addr=0"
    context = ssl.create_default_context(cafile=bench.folder / "cert.pem")
    process, phone = listen(bench, "--cert", "mullion.pem", context=context)
    has(phone.url, "https://")
    # Each of these starts a handshake, which takes a thread, and never goes on.
    stuck = [bench.enter_context(phone.connect(b"\x16\x03\x01")) for _ in range(40)]
    equal(phone.recall("Evening")[0], 200)
    wait_for(phone.events(), lambda event: event["event"] == "state")
    with phone.connect(phone.head("GET", "/scenes")) as plain:
        assert b"Evening" not in plain.recv(4096)
    equal((len(stuck), end(process)), (40, ""))


def test_the_manuals_curl_lines(bench):
    lobby(bench, 2)
    process, phone = listen(bench)
    script = next(text for _, text in recipes() if "curl" in text)
    script = re.sub(r"(?m)^url=.*", f"url={phone.url}", re.sub(r"(?m)^token=.*", f"token={phone.token}", script))
    subprocess.run(["sh", "-ec", script], capture_output=True, check=True, env={"PATH": "/usr/bin:/bin"})
    read = bench.json("get", "brightness", "input", *SITE)
    equal((values(read, "brightness"), values(read, "input")), ([30, 30], ["dp1", "dp1"]))
    end(process)


main(globals())
