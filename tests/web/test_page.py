"""The remote control's page, in a real browser. With PICTURES=FOLDER it also saves screenshots."""

import signal

from browser import Browser
from harness import equal, has, main, values
from owners import SITE
from remote import end, kill, listen, lobby, token
from test_dimming import matched

NASTY = "<img src=x onerror=alert(1)>"


def pressed(browser):
    return [name for (_, name), states in browser.controls().items() if states.get("pressed") == "true"]


def fits(browser):
    return browser.run("""document.documentElement.scrollWidth <= innerWidth &&
        [...document.querySelectorAll('button, select, input')].filter((each) => each.offsetParent)
          .every((each) => each.offsetHeight >= 44 && each.offsetWidth >= 44 && each.scrollWidth <= each.offsetWidth)""")


def read(bench, name, status=0):
    return values(bench.json("get", name, "-d", "Lobby", *SITE, status=status), name)


def test_a_matched_wall(bench):
    matched(bench)
    bench.ctl("wall", "--size", "2x1", "--name", "Lobby", *SITE)
    bench.ctl("dim", "51", *SITE)
    process, phone = listen(bench)
    browser = Browser(bench)
    browser.go(f"{phone.url}/#{phone.token}")
    browser.shows("51% · 163 cd/m²")
    browser.run("document.querySelector('.level input').focus()")
    browser.press("Left")
    browser.has_shown("Done")
    equal(read(bench, "brightness"), [25, 24])
    phone.set("Right", contrast=44)
    browser.shows("Not matched: B1")
    assert fits(browser)
    browser.picture("matched")
    end(process)


def test_a_wall_with_a_dead_tile(bench):
    tiles = lobby(bench, 9, 3)
    bench.ctl("set", "brightness=74", "-d", "Lobby C3", *SITE)
    bench.ctl("scene", "save", "Day", *SITE)
    kill(bench, *tiles[4])
    process, phone = listen(bench, "--interval", "2")
    browser = Browser(bench)
    browser.go(f"{phone.url}/#{phone.token}")
    browser.shows("On · B2 does not answer")
    equal((browser.run("location.href"), browser.run("document.cookie")), (phone.url + "/", ""))
    equal(pressed(browser), ["Day Active, with trouble", "On"])
    assert ("button", "B2, No answer") in browser.controls() and fits(browser)

    # From the top, by keyboard: two scenes, the wall, power, input and brightness.
    browser.press("Tab", "Tab", "Tab", "Right", "Enter")
    browser.has_shown("B1 is blinking")
    browser.picture("busy")
    browser.has_shown("B1 has blinked")
    browser.press("Tab", "Tab", "Tab", "Tab", *["Left"] * 5)
    browser.shows("8 of 9 done; B2 does not answer")
    # A pause between two of the keys makes two requests of them.
    browser.until(lambda: read(bench, "brightness", 1) == [75, 75, 75, 75, None, 75, 75, 75, 69])

    browser.click("Evening")
    browser.until(lambda: "Evening Active, with trouble" in pressed(browser) and ("button", "Retry") in browser.controls())
    has(browser.text(), "8 of 9 done; B2 does not answer")
    browser.picture("failed")
    for language, word in ("de-AT", "antwortet nicht"), ("fr", "ne répond pas"), ("es-MX", "no responde"), ("ja,en", "not answer"):
        browser.speak(language)
        browser.go(phone.url)
        browser.shows(word)
        assert fits(browser) and all(name for _, name in browser.controls()), language
        equal(browser.run("document.documentElement.lang"), language.split(",")[-1][:2])
        browser.picture(language[:2])

    browser.click("Evening")
    browser.shows("Retry")
    bench.sim(listen=tiles[4][0])
    browser.until(lambda: ("button", "B2, No answer") not in browser.controls())
    browser.shows("8 of 9 done; B2 did not take the change")
    browser.click("Retry")
    browser.until(lambda: "Evening Active" in pressed(browser))
    equal(read(bench, "brightness"), [30] * 9)
    browser.resize(1024, 600)
    browser.picture("tablet")
    assert fits(browser)
    equal(browser.errors(), [])
    end(process)


def test_it_follows_and_recovers(bench):
    lobby(bench, 2)
    process, phone = listen(bench)
    browser = Browser(bench)
    browser.go(f"{phone.url}/#{phone.token}")
    browser.until(lambda: pressed(browser) == ["Day Active", "On"])
    bench.ctl("recall", "Evening", *SITE)
    browser.until(lambda: pressed(browser) == ["Evening Active", "On"])

    # A frozen server leaves the connection open, as a network that has gone does.
    process.send_signal(signal.SIGSTOP)
    browser.shows("No connection to Mullion")
    equal(pressed(browser), [])
    assert all(states.get("disabled") for states in browser.controls().values())
    assert ("button", "A1, Unknown") in browser.controls() and "30" not in browser.text()
    browser.picture("lost")

    kill(bench, phone.url, process)
    bench.ctl("recall", "Day", *SITE)
    process, _ = listen(bench, address=phone.url[len("http://"):], name=None)
    browser.until(lambda: pressed(browser) == ["Day Active", "On"])
    assert "No connection" not in browser.text()

    bench.ctl("token", "remove", "Phone", *SITE)
    browser.shows("has been revoked")
    assert "Lobby" not in browser.text()
    equal(browser.errors(), [])
    end(process)


def test_pairing_and_names(bench):
    bench.site({"address": bench.sim(), "name": NASTY, "room": NASTY + "{names}$&"}, name=NASTY)
    process, phone = listen(bench)
    browser = Browser(bench)
    browser.go(phone.url)
    browser.shows("Pair This Device")
    browser.picture("pairing")
    browser.press("Tab", *f"{phone.url}/#{token(bench, NASTY, '--scenes-only')}", "Enter")
    browser.shows("No Scenes Yet")
    browser.picture("empty")

    bench.ctl("scene", "save", NASTY, *SITE)
    browser.until(lambda: list(browser.controls()) == [("button", NASTY + " Active")])
    browser.click("<img")
    browser.has_shown("Done")
    browser.go(f"{phone.url}/#wrong")
    browser.until(lambda: browser.text().count(NASTY) == 4)
    browser.go(f"{phone.url}/#{phone.token}")
    browser.until(lambda: ("button", NASTY + ", On") in browser.controls())
    browser.picture("names")
    assert fits(browser)
    equal((browser.run("document.querySelectorAll('img').length"), browser.errors()), (1, []))
    equal(browser.devtools("Page.getInstallabilityErrors")["installabilityErrors"], [])
    end(process)


main(globals())
