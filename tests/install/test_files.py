"""What is installed beside the programs, each checked by the tool that will read it."""

import json
import re
import shutil
from xml.etree import ElementTree

from staging import APP_ID, ROOT, SCRATCH, equal, main, program, run, shared

MIME_TYPE = "application/x-mullion-site"


def test_installed_demo_runs():
    displays = json.loads(run(program("mullionctl"), "get", "power", "--demo", "--json",
                              "-d", "Studio wall"))["displays"]
    equal([display["values"]["power"] for display in displays], ["on"] * 4)


def test_desktop_file():
    path = shared(f"applications/{APP_ID}.desktop")
    equal(run("desktop-file-validate", path), "")
    lines = path.read_text().splitlines()
    for line in "Exec=mullion %f", f"Icon={APP_ID}", f"MimeType={MIME_TYPE};":
        assert line in lines, line


def test_metainfo():
    path = shared(f"metainfo/{APP_ID}.metainfo.xml")
    report = run("appstreamcli", "validate", "--no-net", "--no-color", path, status=None)
    assert "Validation" in report, report
    # The project has no home page to name.
    equal([line for line in report.splitlines()
           if line.startswith(("E:", "W:")) and "url-homepage-missing" not in line], [])
    component = ElementTree.parse(path)
    assert shared("applications/" + component.findtext("launchable")).is_file()
    equal(component.find("releases/release").get("version"),
          run(program("mullionctl"), "--version").split()[1])
    for binary in component.findall("provides/binary"):
        assert program(binary.text).is_file(), binary.text


def test_icons():
    for name, size in (f"scalable/apps/{APP_ID}", 128), (f"symbolic/apps/{APP_ID}-symbolic", 16):
        icon = ElementTree.parse(shared(f"icons/hicolor/{name}.svg")).getroot()
        equal((icon.tag, icon.get("viewBox")), ("{http://www.w3.org/2000/svg}svg", f"0 0 {size} {size}"))


def test_site_has_its_mime_type():
    run("update-mime-database", "-n", shared("mime"), XDG_DATA_HOME=shared(""))
    answer = run("gio", "info", "-a", "standard::content-type", ROOT / "tests/data/format-1.mullion",
                 XDG_DATA_HOME=shared(""))
    assert f"content-type: {MIME_TYPE}\n" in answer, answer


def test_schema():
    folder = shared("glib-2.0/schemas")
    equal(run("glib-compile-schemas", "--strict", folder), "")
    keys = run("gsettings", "--schemadir", folder, "list-keys", APP_ID).split()
    assert {"window-width", "poll-interval"} <= set(keys), keys


def test_manual():
    def pages(folder):
        return sorted(path.relative_to(folder) for path in folder.rglob("*"))

    assert shared("doc/mullion/command-line.md").is_file()
    equal(pages(shared("doc/mullion")), pages(ROOT / "data/docs"))


def test_help_has_the_whole_manual():
    listed = {entry.text for entry in ElementTree.parse(ROOT / "data/manual.gresource.xml").iter("file")}
    equal(listed, {str(path.relative_to(ROOT / "data/docs")) for path in (ROOT / "data/docs").rglob("*.*")})


def test_every_link_into_the_manual_leads_somewhere():
    targets = set()
    for page in ROOT.glob("data/docs/*.md"):
        headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
        targets |= {page.name} | {f"{page.name}#{re.sub(r'[^a-z0-9 -]', '', text.lower()).replace(' ', '-')}" for text in headings}
    links = {page.name * link.startswith("#") + link for page in ROOT.glob("data/docs/*.md")
             for link in re.findall(r"\]\((?!pictures/)(.*?)\)", page.read_text())}
    links |= {link for path in ROOT.glob("app/ui/**/*.[ch]") for link in re.findall(r'"([a-z-]+\.md[#a-z-]*)"', path.read_text())}
    assert len(links) > 30
    equal(links - targets, set())


def test_units_are_there_and_not_enabled():
    units = shared("../lib/systemd/user")
    equal(sorted(path.name for path in units.rglob("*")), ["mullion-serve.service", "mullion-watch.service"])
    for command in "serve", "watch":
        assert re.search(rf"(?m)^ExecStart=/\S*/bin/mullionctl {command} --site ", (units / f"mullion-{command}.service").read_text())


def test_other_systems_are_told_their_packages():
    for manager, wanted in ("dnf", "dnf install gcc .* libadwaita-devel"), ("pacman", "pacman -S --needed gcc .* libadwaita "):
        folder = SCRATCH / manager
        folder.mkdir()
        (folder / manager).touch(0o755)
        for tool in "dirname", "sed", "tr":
            (folder / tool).symlink_to(shutil.which(tool))
        said = run(ROOT / "data/packaging/need", "build", status=1, PATH=folder)
        assert re.search(wanted, said), said


def test_make_deb_installs_what_the_package_builds_with():
    folder = ROOT / "data/packaging"
    listed = " ".join(re.findall(r"(?m)^(?:build|deb) (.*)", (folder / "packages.txt").read_text()))
    field = re.search(r"Build-Depends:(.*(?:\n .*)*)", (folder / "debian/control").read_text())[1]
    equal({entry.split()[0] for entry in field.split(",")} - set(listed.split()), {"debhelper-compat"})


main(globals())
