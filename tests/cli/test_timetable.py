"""The timetable commands."""

import datetime
import shutil

from harness import DATA, equal, has, main, values
from owners import serve, until

SITE = "--site", "site"


def prepare(bench):
    """A site with the scenes Day and Night, and no timetable."""
    bench.env["TZ"] = "Europe/Berlin"
    shutil.copy(DATA / "format-1-timetable.mullion", bench.folder / "site")
    stored = bench.stored()
    bench.site(*stored["displays"], snapshots=stored["snapshots"])


def runs(bench, start, count):
    listed = bench.json("timetable", "list", *SITE, "--from", start, "--count", str(count))
    return [(run["time"], run["scene"]) for run in listed["runs"]]


def test_entries(bench):
    prepare(bench)
    equal(bench.json("timetable", "list", *SITE), {"entries": [], "runs": [], "warnings": []})
    for _ in range(2):
        equal(bench.ctl("timetable", "add", "08:00 mon-fri", "day", *SITE), ("1  08:00 mon,tue,wed,thu,fri  Day\n", ""))
    bench.ctl("timetable", "add", "02:30 2037-03-29", "Night", *SITE)
    equal(runs(bench, "2037-03-27", 3), [("2037-03-27T08:00:00+01:00", "Day"), ("2037-03-29T03:00:00+02:00", "Night"),
                                         ("2037-03-30T08:00:00+02:00", "Day")])
    equal(runs(bench, "2037-03-27T07:00:01Z", 1)[0][1], "Night")
    has(bench.ctl("timetable", "add", "08:00 2020-01-01", "Day", *SITE)[1], "has passed")

    bench.ctl("scene", "rename", "Day", "Open", *SITE)
    stored = bench.stored()
    bench.site(*stored["displays"], snapshots=stored["snapshots"][:1], timetable=stored["timetable"])
    equal(bench.json("timetable", "remove", "3", *SITE)["entries"][0]["when"], "08:00 2020-01-01")
    equal(bench.json("timetable", "list", *SITE)["entries"],
          [{"number": 1, "when": "08:00 mon,tue,wed,thu,fri", "scene": "Open"},
           {"number": 2, "when": "02:30 2037-03-29", "scene": "Night", "scene-deleted": True}])


def test_holidays(bench):
    prepare(bench)
    bench.ctl("timetable", "add", "08:00 mon-fri", "Day", *SITE)
    bench.ctl("timetable", "add", "10:00 holiday", "Night", *SITE)
    bench.ctl("timetable", "holidays", DATA / "calendars" / "outlook.ics", *SITE)
    bench.ctl("timetable", "holidays", "2020-12-27..2020-12-28 yearly", "--name", "Break", *SITE)
    equal([scene for _, scene in runs(bench, "2030-12-23", 7)], ["Day"] + ["Night"] * 5 + ["Day"])
    equal(len(bench.json("timetable", "holidays", *SITE)["holidays"]), 5)

    bench.ctl("timetable", "holidays", "outlook.ics", "--delete", *SITE)
    equal(bench.json("timetable", "holidays", *SITE)["holidays"],
          [{"name": "Break", "first": "2020-12-27", "last": "2020-12-28", "repeat": "FREQ=YEARLY"}])
    bench.ctl("timetable", "holidays", "break", "--delete", *SITE)
    assert "holidays" not in bench.stored()

    text = (DATA / "calendars" / "google.ics").read_text().replace("20270101", "20271301")
    (bench.folder / "odd.ics").write_text(text)
    has(bench.ctl("timetable", "holidays", "odd.ics", *SITE, status=1)[1], "“New Year's Day”: it was left out")
    equal(len(bench.stored()["holidays"]), 3)


def test_bad_usage_changes_nothing(bench):
    prepare(bench)
    before = bench.stored()
    bench.refused("no scene called “Noon”", "timetable", "add", "12:00 daily", "Noon", *SITE)
    bench.refused("“24:30”", "timetable", "add", "24:30 daily", "Day", *SITE)
    bench.refused("does not take -d", "timetable", "add", "12:00 daily", "Day", "-d", "Foyer left", *SITE)
    bench.refused("no entry “1”", "timetable", "remove", "1", *SITE)
    bench.refused("none.ics", "timetable", "holidays", "none.ics", *SITE)
    bench.refused("not an iCalendar", "timetable", "holidays", "site", *SITE)
    bench.refused("“24.12.2027” is not a date", "timetable", "holidays", "24.12.2027", *SITE)
    bench.refused("of any holiday", "timetable", "holidays", "Easter", "--delete", *SITE)
    bench.refused("not a count", "timetable", "list", "--count", "many", *SITE)
    bench.refused("soon", "timetable", "list", "--from", "soon", *SITE)
    bench.refused("needs --site", "timetable", "list")
    equal(bench.stored(), before)


def test_a_timer_that_fights_it(bench):
    bench.site({"address": bench.sim("pn-46d3"), "name": "Foyer"})
    bench.ctl("set", "schedule-1=enabled 08:00-17:00 mon-fri hdmi1 weekly", "input=hdmi1", *SITE)
    bench.ctl("scene", "save", "Day", *SITE)
    bench.ctl("timetable", "add", "08:00 daily", "Day", *SITE)
    equal(bench.json("timetable", "list", *SITE)["warnings"],
          ["A timer switches Foyer off at 17:00 (Mon–Fri), while “Day” should be showing"])


def test_serve_makes_up_for_a_missed_run(bench):
    bench.env["TZ"] = "UTC"
    address = bench.sim()
    bench.site({"address": address})
    for name, level in ("Early", 11), ("Late", 12), ("Other", 13):
        bench.ctl("set", f"brightness={level}", f"contrast={level}", *SITE)
        bench.ctl("scene", "save", name, "brightness", "contrast", *SITE)

    def ago(hours, form):
        return (datetime.datetime.now(datetime.timezone.utc) - datetime.timedelta(hours=hours)).strftime(form)

    stored = bench.stored()
    bench.site(*stored["displays"], snapshots=stored["snapshots"], timetable=[
        {"when": ago(hours, "%H:%M daily"), "scene": name, "added": ago(100, "%FT%TZ")}
        for name, hours in (("Late", 2), ("Early", 4))])
    bench.ctl("set", "contrast=14", *SITE)
    process = serve(bench)
    until(lambda: "timetable-ran" in bench.stored())
    process.kill()
    process.wait()
    held = bench.json("get", "brightness", "contrast", "-d", address)
    equal(values(held, "brightness") + values(held, "contrast"), [12, 14])
    equal([(entry["feature"], entry["to"]) for entry in bench.json("history", "--by", "timetable", *SITE)["history"]],
          [("brightness", 12)])


main(globals())
