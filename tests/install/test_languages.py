"""The catalogues against the sources, and what must not change with the locale."""

import functools
import gettext
import json
import os
import re
import runpy
import subprocess

from staging import APP_ID, ROOT, SCRATCH, equal, main, program, run, shared

UPDATE = runpy.run_path(str(ROOT / "po/update"))
LANGUAGES = UPDATE["read_list"]("LINGUAS")
GERMAN = "de_DE.UTF-8"
# In Turkish the capital of "i" is not "I". Both have a decimal comma.
TURKISH = "tr_TR.UTF-8"


@functools.cache
def environment(locale):
    folder = SCRATCH / "locales"
    folder.mkdir(exist_ok=True)
    env = {"LC_ALL": locale, "MULLION_LOCALEDIR": shared("locale")}
    if locale != "C.UTF-8":
        run("localedef", "-i", locale.split(".")[0], "-f", "UTF-8", folder / locale)
        env["LOCPATH"] = folder
        equal(run("locale", "decimal_point", **env), ",\n")
    return env


def ctl(locale, *words, status=0):
    return run(program("mullionctl"), *words, status=status, **environment(locale))


def same_in_every_locale(produce):
    wanted = produce("C.UTF-8")
    for locale in GERMAN, TURKISH:
        equal(produce(locale), wanted)
    return wanted


def test_potfiles_lists_every_file_with_strings():
    differing = set(UPDATE["files_with_strings"]()) ^ set(UPDATE["read_list"]("POTFILES"))
    assert not differing, f"run po/update, for {sorted(differing)}"


def test_every_table_key_that_is_translated_is_extracted():
    code = "".join(path.read_text() for path in ROOT.glob("app/model/**/*.c"))
    equal(set(re.findall(r'mln_group_label\(\w+, "([\w-]+)"\)', code)), UPDATE["TABLE_KEYS"])


def test_catalogues_are_complete():
    for folder, write_template in UPDATE["DOMAINS"].items():
        equal(sorted(path.stem for path in folder.glob("*.po")), LANGUAGES)
        template = SCRATCH / f"{folder.name}.pot"
        write_template(template)
        for language in LANGUAGES:
            merged = SCRATCH / f"{language}.po"
            # Merging brings the sources' format flags, so that a catalogue cannot drop its own check.
            run("msgmerge", "--quiet", "--no-fuzzy-matching", "-o", merged, folder / f"{language}.po", template)
            counts = run("msgfmt", "--check", "--statistics", "-o", "/dev/null", merged)
            assert re.fullmatch(r"\d+ translated messages\.\n", counts), f"{folder.name}/{language}: {counts}Run po/update."


def messages_of(catalogue):
    """Each English string of a .po file with its translation."""
    run("msgfmt", "-o", SCRATCH / "read.mo", catalogue)
    with (SCRATCH / "read.mo").open("rb") as file:
        return {english.split("\x04")[-1]: text for english, text in gettext.GNUTranslations(file)._catalog.items()
                if english and isinstance(english, str)}


def test_each_catalogue_chooses_its_own_manual():
    for language in LANGUAGES:
        equal(messages_of(ROOT / f"po/{language}.po")["en"], language)


def test_the_manual_names_controls_as_the_window_does():
    def plain(label):
        return label.replace("_", "").removesuffix("…").strip()

    for language in LANGUAGES:
        labels = {}
        for english, text in messages_of(ROOT / f"po/{language}.po").items():
            labels.setdefault(plain(english), set()).add(plain(text))
        wrong = []
        for english, text in messages_of(ROOT / f"po/manual/{language}.po").items():
            names, translated = (re.findall(r"\*\*(.*?)\*\*", each) for each in (english, text))
            wrong += [(name, labels.get(name)) for name in names if not labels.get(name, set()) & set(translated)]
            equal(*(sorted(re.findall(r"\]\(.*?\)|`.*?`", each)) for each in (text, english)))
        equal((language, wrong), (language, []))


def test_catalogues_keep_mnemonics():
    for language in LANGUAGES:
        with shared(f"locale/{language}/LC_MESSAGES/mullion.mo").open("rb") as file:
            messages = gettext.GNUTranslations(file)._catalog
        assert "_Cancel" in messages
        equal([(english, text) for english, text in messages.items()
               if isinstance(english, str) and english.count("_") != text.count("_")], [])


def test_catalogues_say_who_translated():
    for language in LANGUAGES:
        for folder in UPDATE["DOMAINS"]:
            assert "Last-Translator: model-translated" in (folder / f"{language}.po").read_text(), language


def test_desktop_files_are_translated():
    for language in LANGUAGES:
        assert f"Comment[{language}]=" in shared(f"applications/{APP_ID}.desktop").read_text()
        for name in f"metainfo/{APP_ID}.metainfo.xml", f"mime/packages/{APP_ID}.xml":
            assert f'xml:lang="{language}"' in shared(name).read_text(), name


def test_messages_come_out_in_german():
    assert "Es gibt keinen Befehl »frob«" in ctl(GERMAN, "frob", status=2)
    assert "Simulierte Displays verwenden" in ctl(GERMAN, "--help")
    assert "Unbekanntes A6-Display" in ctl(GERMAN, "models")


def test_an_owner_answers_in_the_callers_language():
    (SCRATCH / "served").write_text('{"format": "mullion-site", "version": 1}')
    words = "list", "--site", "served", "-d", "Nobody"
    english = {**environment(GERMAN), "LANGUAGE": "en"}

    def ask_all():
        return [ctl(GERMAN, *words, status=2), ctl("C.UTF-8", *words, status=2),
                run(program("mullionctl"), *words, status=2, **english)]

    alone = ask_all()
    assert alone[0] != alone[1] == alone[2], alone
    for locale in GERMAN, "C.UTF-8":
        # HOME and XDG_* keep its history and cache in the scratch folder.
        env = {**os.environ, **environment(GERMAN), "LC_ALL": locale, "HOME": SCRATCH,
               "XDG_STATE_HOME": SCRATCH / "state", "XDG_CACHE_HOME": SCRATCH / "cache"}
        with subprocess.Popen([program("mullionctl"), "serve", "--site", "served"], cwd=SCRATCH, env=env,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as serve:
            try:
                equal(serve.stdout.readline(), b"ready\n")
                equal(ask_all() + ask_all(), alone * 2)
            finally:
                serve.terminate()


def test_feature_names_do_not_change():
    for model in "pn-55d3", "iiyama":
        text = same_in_every_locale(lambda locale: ctl(locale, "features", "--model", model, "--json"))
        assert '"brightness"' in text


def test_values_do_not_change():
    def produce(locale):
        output = ctl(locale, "set", "INPUT=HDMI 1", "gamma=2.2", "BRIGHTNESS=80%", "--demo", "-d", "Studio 1",
                     "--json")
        return json.loads(output)["displays"][0]["values"]

    equal(same_in_every_locale(produce), {"input": "hdmi1", "gamma": "2.2", "brightness": 80})


def test_site_and_list_files_do_not_change():
    def produce(locale):
        site, sheet = SCRATCH / f"{locale}.mullion", SCRATCH / f"{locale}.csv"
        site.write_bytes((ROOT / "tests/data/format-1.mullion").read_bytes())
        ctl(locale, "import", ROOT / "tests/data/lists/clean.csv", "--site", site)
        ctl(locale, "export", sheet, "--site", site)
        # A new display's key is drawn at random.
        return re.sub(r'"key" ?: "\w+"', "", site.read_text()), sheet.read_text()

    assert all("127.0.10.21" in text for text in same_in_every_locale(produce))


def test_snapshots_do_not_change():
    def produce(locale):
        path = SCRATCH / f"{locale}.snapshot"
        ctl(locale, "snapshot", path, "--demo", "-d", "Studio 1")
        return json.loads(path.read_text())["displays"][0]["values"]

    assert "gamma" in same_in_every_locale(produce)


main(globals())
