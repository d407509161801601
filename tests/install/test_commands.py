"""The man pages and the completion, against the programs themselves."""

import functools
import json
import re

from staging import PROGRAMS, SCRATCH, equal, main, program, run, shared

# Splits the line as readline does, where "=" and ":" are words of their own.
COMPLETE = r"""
. /usr/share/bash-completion/bash_completion
. "$1"
COMP_LINE=$2 COMP_POINT=${#2}
shift 2
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
_mullion "$1"
printf '%s\n' "${COMPREPLY[@]}"
"""


@functools.cache
def help_of(name):
    return run(program(name), "--help")


def options_of(name):
    found = re.findall(r"(?m)^  (?:(-\w), )?(--[\w-]+)", help_of(name))
    return {option for pair in found for option in pair if option and not option.startswith("--help-")}


def commands():
    found = re.findall(r"(?m)^  ([a-z-]+)", help_of("mullionctl").split("Commands:")[1].split("\n\n")[0])
    assert "get" in found, found
    return set(found)


def ask(*words):
    return json.loads(run(program("mullionctl"), *words, "--json"))


def man_tags(name, section):
    page = shared(f"man/man1/{name}.1").read_text().replace("\\-", "-")
    return re.findall(r"\.TP\n\.\w+ (.*)", page.split(f".SH {section}\n")[1].split(".SH")[0])


def complete(line):
    name = line.split()[0]
    words = re.findall(r"[=:]|[^ =:]+", line) + [""] * line.endswith(" ")
    return set(run("bash", "-c", COMPLETE, "bash", shared(f"bash-completion/completions/{name}"), line,
                   *words, PATH=f"{program('')}:/usr/bin:/bin").split())


def test_man_pages_are_well_formed():
    for name in PROGRAMS:
        equal(run("groff", "-man", "-ww", "-z", "-Tutf8", shared(f"man/man1/{name}.1")), "")


def test_man_pages_have_the_real_options():
    for name in PROGRAMS:
        equal(set(re.findall(r"-[\w-]+", " ".join(man_tags(name, "OPTIONS")))), options_of(name))


def test_man_page_has_the_real_commands():
    equal({tag.split()[0].strip('"') for tag in man_tags("mullionctl", "COMMANDS")}, commands())


def test_completes_commands():
    equal(complete("mullionctl "), commands())
    equal(complete("mullionctl -d list --demo sn"), {"snapshot"})
    equal(complete("mullionctl scene re"), {"rename"})


def test_completes_options():
    for name in PROGRAMS:
        starts = [f"{name} {command}" for command in commands()] if name == "mullionctl" else [name]
        equal(set().union(*(complete(start + " --") for start in starts)),
              {option for option in options_of(name) if option.startswith("--")})
    equal(complete("mullionctl scan --th"), {"--thorough"})
    equal(complete("mullionctl get --th"), set())


def test_completes_option_values():
    equal(complete("mullion --model "), {model["name"] for model in ask("models")["models"]})
    equal(complete("mullionctl get --model=pn-5"), {"pn-55d3"})
    faults = run(program("mullion-sim"), "--faults", "?", status=2).split("are: ")[1]
    equal(complete("mullion-sim --faults "), set(faults.strip().split(", ")))
    for option in "--order", "--corner":
        refusal = run(program("mullionctl"), "wall", "--demo", "--size", "2x2", option, "?", status=2)
        offered = complete(f"mullionctl wall {option} ")
        assert len(offered) == 4 and offered <= set(re.findall(r"[\w-]+", refusal)), (offered, refusal)


def test_completes_site_files():
    for name in "lobby.mullion", "lobby.csv":
        (SCRATCH / name).touch()
    equal(complete("mullion lo"), {"lobby.mullion"})
    equal(complete("mullionctl import lo"), {"lobby.mullion", "lobby.csv"})


def test_completes_features():
    for model in "pn-55d3", "iiyama":
        features = ask("features", "--model", model)["features"]
        values = [feature for feature in features if feature["kind"] != "action"]
        equal(complete(f"mullionctl get --model {model} "),
              {feature["name"] for feature in values if "read" in feature["access"]})
        equal(complete(f"mullionctl --model={model} set "),
              {feature["name"] + "=" for feature in values if "write" in feature["access"]})
        equal(complete(f"mullionctl set --model {model} input="),
              next(set(feature["choices"]) for feature in features if feature["name"] == "input"))


def test_completes_values():
    equal(complete("mullionctl set --model pn-55d3 tile-enabled=o"), {"on", "off"})
    equal(complete("mullionctl set --model pn-55d3 picture-format=16:"), {"9"})
    equal(complete("mullionctl set --model pn-55d3 brightness="), set())
    equal(complete("mullionctl do --model pn-55d3 key=me"), {"menu"})
    equal(complete("mullionctl set power=on brightn"), {"brightness="})


main(globals())
