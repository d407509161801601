"""A served site, and a client that holds every answer against the OpenAPI file."""

import http.client
import json
import pathlib
import re
import socket
import time
import urllib.parse

from harness import PATIENCE, equal
from owners import SITE, begin, line_of, until

ROOT = pathlib.Path(__file__).resolve().parents[2]
API = json.loads((ROOT / "data/web/openapi.json").read_text("utf-8"))
TYPES = {"object": dict, "array": list, "string": str, "boolean": bool, "integer": int, "number": (int, float),
         "null": type(None)}


def resolve(node):
    return API["components"][node["$ref"].split("/")[2]][node["$ref"].split("/")[3]] if "$ref" in node else node


def misfits(value, schema, where="$"):
    """Yields each way in which `value` breaks `schema`."""
    schema = resolve(schema)
    kinds = schema.get("type", list(TYPES))
    if not isinstance(value, tuple(TYPES[kind] for kind in ([kinds] if isinstance(kinds, str) else kinds))):
        yield f"{where} is {value!r}, not {kinds}"
    elif value not in schema.get("enum", [value]):
        yield f"{where} may not be {value!r}"
    elif "oneOf" in schema:
        tries = [list(misfits(value, each, where)) for each in schema["oneOf"]]
        yield from [] if tries.count([]) == 1 else [f"{where} fits none: {tries}"]
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from misfits(item, schema.get("items", {}), f"{where}[{index}]")
    elif isinstance(value, dict):
        yield from (f"{where} lacks {name}" for name in schema.get("required", []) if name not in value)
        for name, member in value.items():
            own = schema.get("properties", {}).get(name, schema.get("additionalProperties", {}))
            yield from [f"{where}.{name} is not described"] if own is False else misfits(member, own, f"{where}.{name}")


def check(method, path, status, kind, value):
    for pattern, methods in API["paths"].items():
        if re.fullmatch(pattern.replace("{name}", ".+"), path) and method.lower() in methods:
            described = resolve(methods[method.lower()]["responses"][str(status)])
            return equal(list(misfits(value, described["content"][kind]["schema"])), [])
    return equal(list(misfits(value, {"$ref": "#/components/schemas/Error"})), [])


class Client:
    def __init__(self, url, token, context=None):
        self.url, self.token, self.context = url, token, context
        self.address = urllib.parse.urlsplit(url).hostname, urllib.parse.urlsplit(url).port

    def open(self, method, path, body=None, **headers):
        line = (http.client.HTTPSConnection(*self.address, timeout=PATIENCE, context=self.context) if self.context
                else http.client.HTTPConnection(*self.address, timeout=PATIENCE))
        if self.token:
            headers.setdefault("Authorization", "Bearer " + self.token)
        line.request(method, path, json.dumps(body) if isinstance(body, dict) else body, headers)
        return line.getresponse()

    def ask(self, method, path, body=None, **headers):
        with self.open(method, "/api/v1" + path, body, **headers) as response:
            answer = json.load(response)
        check(method, path, response.status, response.headers.get_content_type(), answer)
        return response.status, answer

    def get(self, path):
        status, answer = self.ask("GET", path)
        equal(status, 200)
        return answer

    def set(self, *displays, **values):
        return self.ask("POST", "/set", {"displays": displays, "values": values})

    def recall(self, scene):
        return self.ask("POST", f"/scenes/{urllib.parse.quote(scene, safe='')}/recall")

    def events(self):
        """The stream is open when this returns."""
        response = self.open("GET", "/api/v1/events")
        equal(response.status, 200)

        def read():
            give_up = time.monotonic() + PATIENCE
            with response:
                for line in response:
                    assert time.monotonic() < give_up, "it never happened"
                    if line.startswith(b"data:"):
                        check("GET", "/events", 200, response.headers.get_content_type(), json.loads(line[5:]))
                        yield json.loads(line[5:])

        return read()

    def connect(self, data=b""):
        line = socket.create_connection(self.address, PATIENCE)
        line.sendall(data)
        return line

    def head(self, method, path, *more):
        lines = [f"{method} /api/v1{path} HTTP/1.1", "Host: mullion", f"Authorization: Bearer {self.token}", *more]
        return "\r\n".join([*lines, "", ""]).encode()


def token(bench, name, *words):
    return bench.json("token", "add", name, *SITE, *words)["token"]


def listen(bench, *words, address="127.0.0.1:0", name="Phone", context=None):
    """Starts serve. Returns it, and a client with a new full token."""
    secret = name and token(bench, name)
    process = begin(bench, "serve", *SITE, "--json", "--listen", address, *words)
    return process, Client(line_of(process.stdout).strip(), secret, context)


def end(process):
    """Returns what it wrote to standard error."""
    process.terminate()
    err = process.communicate(timeout=PATIENCE)[1].decode()
    assert process.returncode == 0, err
    return err


def hold_port(bench, port=0):
    """Keeps a port of 127.0.0.1 from those who take any free one. It can still be listened at by its number."""
    holder = bench.enter_context(socket.socket())
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", port))
    return holder.getsockname()[1]


def kill(bench, address, process):
    """No other test's program can then come to answer at its address."""
    process.kill()
    process.wait()
    hold_port(bench, int(address.split(":")[-1]))


def lobby(bench, count=4, columns=2):
    """A wall called Lobby, with the scenes Day and Evening. Each tile has a simulator, and these are returned."""
    addresses, sims = [], []
    for _ in range(count):
        sims.append(bench.start(bench.env["MULLION_SIM"], "--model", "pn-55d3", "--listen", "127.0.0.1:0"))
    for sim in sims:
        addresses.append(sim.stdout.readline().decode().strip())
    bench.site(*({"address": address, "model": "pn-55d3"} for address in addresses))
    bench.ctl("wall", "--size", f"{columns}x{count // columns}", "--name", "Lobby", *SITE)
    for scene, level in ("Evening", 30), ("Day", 80):
        bench.ctl("set", f"brightness={level}", *SITE)
        bench.ctl("scene", "save", scene, *SITE)
    return list(zip(addresses, sims))


def wait_for(events, test):
    return next(event for event in events if test(event))


def settled(client):
    """Waits until every display has been heard from, or given up on."""
    until(lambda: "not answered yet" not in json.dumps(client.get("/status")))
