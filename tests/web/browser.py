"""Debian's Chromium, driven through WebDriver. It can resolve no name, so it reaches only loopback."""

import base64
import http.client
import json
import os
import pathlib
import re
import shutil
import subprocess
import tempfile
import time

from harness import PATIENCE
from remote import hold_port

KEYS = {"Tab": "\ue004", "Enter": "\ue007", "Left": "\ue012", "Right": "\ue014", "Down": "\ue015"}
ELEMENT = "element-6066-11e4-a52e-4f735466cecf"


class Browser:
    def __init__(self, bench, language="en", size=(360, 740)):
        # Chromium's helpers may go on writing here for a moment after it has quit.
        profile = bench.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        # With --port=0 it takes a port that is free on ::1, and gives up if that is in use on 127.0.0.1.
        driver = bench.start("chromedriver", f"--port={hold_port(bench)}", stderr=subprocess.DEVNULL)
        found = None
        while not found:
            found = re.search(rb"successfully on port (\d+)", driver.stdout.readline() or b"successfully on port 0")
        self.port, self.session = int(found[1]), ""
        arguments = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
                     "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
                     "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                     f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
        wanted = {"goog:chromeOptions": {"binary": shutil.which("chromium"), "args": arguments},
                  "goog:loggingPrefs": {"browser": "SEVERE"}}
        self.session = "/" + self.call("", {"capabilities": {"alwaysMatch": wanted}})["sessionId"]
        bench.callback(self.call, "", None, "DELETE")
        self.speak(language)
        self.resize(*size)

    def call(self, path, body=None, method=None):
        line = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        line.request(method or ("GET" if body is None else "POST"), f"/session{self.session}{path}",
                     None if body is None else json.dumps(body))
        with line.getresponse() as response:
            value = json.load(response)["value"]
        assert response.status == 200, value
        return value

    def devtools(self, command, **parameters):
        return self.call("/goog/cdp/execute", {"cmd": command, "params": parameters})

    def speak(self, language):
        self.devtools("Emulation.setUserAgentOverride", userAgent="Chromium", acceptLanguage=language)

    def resize(self, width, height):
        self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def go(self, url):
        self.call("/url", {"url": "about:blank"})
        self.call("/url", {"url": url})
        self.run("""(window.shown = []) && new MutationObserver(() => shown.push(document.body.innerText))
            .observe(document.body, {subtree: true, childList: true})""")

    def run(self, expression):
        return self.call("/execute/sync", {"script": "return " + expression, "args": []})

    def text(self):
        return self.run("document.body.innerText")

    def until(self, condition):
        give_up = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < give_up, f"it never happened; the page says {self.text()!r}"
            time.sleep(0.05)

    def shows(self, text):
        self.until(lambda: text in self.text())

    def has_shown(self, text):
        """For a text that goes away by itself. It counts if it has been there since go()."""
        self.until(lambda: self.run(f"shown.some((each) => each.includes({json.dumps(text)}))"))

    def controls(self):
        """What a screen reader finds: (role, name) -> its states."""
        nodes = self.devtools("Accessibility.getFullAXTree")["nodes"]
        return {(node["role"]["value"], node["name"]["value"].strip()):
                {each["name"]: each["value"].get("value") for each in node["properties"]}
                for node in nodes if not node["ignored"] and node["role"]["value"] in ("button", "slider", "combobox", "textbox")}

    def click(self, text):
        path = f"//button[not(@hidden) and starts-with(., '{text}')]"
        self.call(f"/element/{self.call('/element', {'using': 'xpath', 'value': path})[ELEMENT]}/click", {})

    def press(self, *keys):
        actions = [{"type": kind, "value": KEYS.get(key, key)} for key in keys for kind in ("keyDown", "keyUp")]
        self.call("/actions", {"actions": [{"type": "key", "id": "keyboard", "actions": actions}]})

    def errors(self):
        """Those of scripts and of the Content-Security-Policy."""
        return [entry["message"] for entry in self.call("/se/log", {"type": "browser"}) if entry["source"] != "network"]

    def picture(self, name):
        """Saves the page in light and dark, if PICTURES names a folder."""
        for scheme in ("dark", "light") if "PICTURES" in os.environ else ():
            self.devtools("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
            pathlib.Path(os.environ["PICTURES"], f"page-{name}-{scheme}.png").write_bytes(base64.b64decode(self.call("/screenshot")))
