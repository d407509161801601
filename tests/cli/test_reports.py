"""What report says beforehand, its title, and the service report."""

import shutil
import subprocess

from harness import equal, has, main

SITE = "--site", "site"


def text_of(bench, name):
    return subprocess.run(["pdftotext", "-layout", bench.folder / name, "-"], capture_output=True, text=True,
                          check=True).stdout


def test_hand_over_then_service(bench):
    chain = bench.sim("pn-55d3", "1-2")
    bench.site()
    bench.ctl("wall", "--size", "2x1", "--name", "Lobby", "-d", "1-2@" + chain, *SITE)
    said = bench.ctl("report", "r.pdf", *SITE)[1]
    for part in "Lobby is NOT PROVEN: Not measured", "run measure", "--by-eye", "--name":
        has(said, part)

    output = bench.json("report", "r.pdf", "--by-eye", "--name", "Harbour <Museum>", *SITE)
    equal(output["walls"], [{"name": "Lobby", "verdict": "by-eye", "findings": "Not measured"}])
    assert text_of(bench, "r.pdf").startswith("Harbour <Museum>")
    has(text_of(bench, "r.pdf"), "MATCHED BY EYE")

    bench.ctl("set", "brightness=41", *SITE)
    before = bench.stored()
    bench.ctl("report", "s.pdf", "--service", *SITE)
    for part in "Harbour <Museum>", "since the last report", "Brightness: 70 → 41":
        has(text_of(bench, "s.pdf"), part)
    equal(bench.stored(), before)

    # Another computer has the site's hand-over, and none of its history.
    shutil.rmtree(bench.folder / "state", ignore_errors=True)
    shutil.rmtree(bench.folder / "data", ignore_errors=True)
    bench.ctl("report", "s.pdf", "--service", *SITE)
    has(text_of(bench, "s.pdf"), "since the last report")


def test_bad_input(bench):
    bench.refused("give --site", "report", "s.pdf", "--service", "-d", bench.closed_port())
    bench.refused("goes with --service", "report", "s.pdf", "--demo", "--since", "2020-01-01")
    bench.refused("in the future", "report", "s.pdf", "--demo", "--service", "--since", "2999-01-01")


main(globals())
