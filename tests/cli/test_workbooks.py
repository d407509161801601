"""Workbooks, written here as spreadsheets write them, against the same cells as CSV."""
import csv
import io
import os
import random
import subprocess
import zipfile
from xml.sax.saxutils import escape

from harness import DATA, equal, has, main

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
STYLES = ('<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode="d\\-mmm"/></numFmts>'
          '<fonts><font><strike val="false"/></font><font><b/><strike/></font></fonts><cellStyleXfs><xf numFmtId="14"/>'
          '</cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/><xf fontId="1"/><xf numFmtId="9"/>'
          '<xf numFmtId="165"/></cellXfs><dxfs><dxf><font><strike/></font></dxf></dxfs></styleSheet>')


def pack(parts, date=(2024, 5, 6, 7, 8, 10)):
    """The date is fixed, so that the same parts always give the same bytes."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name, date), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def xlsx(sheets, strings="", after=""):
    """`sheets` has each sheet's rows as XML. A name that starts with a dot is hidden."""
    names = "".join(f'<sheet name="{name}" r:id="r{i}" state="{"hidden" if name[0] == "." else "visible"}"/>'
                    for i, name in enumerate(sheets))
    links = "".join(f'<Relationship Id="r{i}" Type="{RELATIONS}/worksheet" Target="{"/xl/" * (i % 2)}worksheets/s{9 - i}.xml"/>'
                    for i in range(len(sheets)))
    links += "".join(f'<Relationship Id="{name}" Type="{RELATIONS}/{name}" Target="{name}.xml"/>'
                     for name in ("sharedStrings", "styles"))
    return pack({"xl/workbook.xml": f'\ufeff<?xml version="1.0"?><workbook xmlns:r="{RELATIONS}"><sheets>{names}</sheets></workbook>',
                 "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
                 "xl/sharedStrings.xml": f"<sst>{strings}</sst>", "xl/styles.xml": STYLES,
                 **{f"xl/worksheets/s{9 - i}.xml": f"<x:worksheet><x:sheetData>{rows}</x:sheetData>{after}</x:worksheet>"
                    for i, rows in enumerate(sheets.values())}})


def ods(sheets, manifest="", styles=""):
    tables = "".join(f'<table:table table:name="{name}">{rows}</table:table>' for name, rows in sheets.items())
    return pack({"mimetype": "application/vnd.oasis.opendocument.spreadsheet",
                 "META-INF/manifest.xml": f"<manifest:manifest>{manifest}</manifest:manifest>",
                 "styles.xml": '<a><style:style style:name="Gone"><style:text-properties style:text-line-through-style="solid"/></style:style></a>',
                 "content.xml": f"<office:document-content>{styles}<office:spreadsheet>{tables}</office:spreadsheet></office:document-content>"})


def is_number(cell):
    return cell.isdigit() and cell[0] != "0"


def xlsx_rows(rows):
    return "".join(f'<row r="{y + 1}">' + "".join(
        f'<c r="{chr(65 + x)}{y + 1}"' + (f"><v>{float(cell):E}</v></c>" if is_number(cell) and len(cell) < 7 else
                                         f' t="inlineStr"><is><t>{escape(cell)}</t></is></c>')
        for x, cell in enumerate(row) if cell) + "</row>" for y, row in enumerate(rows) if any(row))


def ods_rows(rows):
    rest = '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    return "".join("<table:table-row>" + "".join(
        "<table:table-cell" + (f' office:value-type="float" office:value="{cell}"' if is_number(cell) else "") +
        f"><text:p>{escape(cell)}</text:p></table:table-cell>" for cell in row) + rest
        for row in rows) + '<table:table-row table:number-rows-repeated="1048000">' + rest


def imported(bench, content, *more):
    (bench.folder / "list").write_bytes(content)
    return bench.json("import", "list", "--demo", *more)


def summary(bench, content, *more):
    return [(each["name"], each["address"], each["serial"], each["notes"]) for each in imported(bench, content, *more)["displays"]]


def test_as_csv(bench):
    for name, encoding, separator in ("clean.csv", "utf-8-sig", ","), ("unicode-text.txt", "utf-16", "\t"):
        # The demo would recognize these two by their names.
        content = (DATA / "lists" / name).read_bytes().decode(encoding).replace("menu", "bar").replace("Board", "Back").encode(encoding)
        rows = list(csv.reader(io.StringIO(content.decode(encoding), newline=""), delimiter=separator))
        wanted = imported(bench, content)
        assert len(wanted["displays"]) > 1
        equal(imported(bench, xlsx({"List": xlsx_rows(rows)})), wanted)
        equal(imported(bench, ods({"List": ods_rows(rows)})), wanted)


def test_saved_by_libreoffice(bench):
    """By version 7.4: a cover sheet, a merged title, and formulas for addresses and an ID."""
    for name in "libreoffice.xlsx", "libreoffice.ods":
        equal(summary(bench, (DATA / "lists" / name).read_bytes()),
              [("Café & bar", "1@127.0.0.3:5000", "", ""), ("Tür  2", "2@127.0.0.3:5000", "", "")])


def test_kinds_of_cell_in_xlsx(bench):
    strings = "".join(f"<si><t>{text}</t></si>" for text in ("Displays", "Name", "IP", "Serial", "Notes", "ID"))
    strings += '<si><r><t xml:space="preserve">R&amp;D </t></r><r><t>_x005F_x0041_</t></r><rPh><t>ruby</t></rPh></si>'
    rows = ('<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" s="1"/></row><row r="3">' +
            "".join(f'<c t="s"><v>{i}</v></c>' for i in range(1, 6)) + "</row>"
            '<row><c t="s"><v>6</v></c><c t="str"><f>"127.0.0."&amp;ROW()</f><v>127.0.0.4</v></c><c s="1"><v>42</v></c>'
            '<c s="2"><v>46082</v></c><c><f>1+1</f><v>2.0</v></c></row>'
            '<row><c t="b"><v>1</v></c><c><v>1.27000000005E11</v></c><c t="e"><v>#N/A</v></c><c><v>0.10000000000000001</v></c></row>'
            '<row r="1048576"><c r="XFD1048576" s="1"/></row>')
    equal(summary(bench, xlsx({"One": rows}, strings)),
          [("R&D _x0041_", "2@127.0.0.4:5000", "00042", "2026-03-01"), ("TRUE", "1@127.0.0.5:5000", "", "0.1")])


def test_an_unknown_id_is_not_1(bench):
    rows = [["IP", "Monitor ID"]] + [["127.0.0.2", cell] for cell in ("#REF!", "#N/A", "TBC", "2")] + [["127.0.0.3", "-"]]
    uncalculated = '<row><c t="inlineStr"><is><t>127.0.0.4</t></is></c><c><f>1+1</f><v/></c></row>'
    result = imported(bench, xlsx({"One": xlsx_rows(rows) + uncalculated}))
    equal([each["address"] for each in result["displays"]], ["2@127.0.0.2:5000", "1@127.0.0.3:5000"])
    equal([each["row"] for each in result["skipped"]], [2, 3, 4, 7])


def test_kinds_of_cell_in_ods(bench):
    rows = ('<table:table-row><table:table-cell table:number-columns-spanned="2"><text:p>Displays</text:p></table:table-cell>'
            "<table:covered-table-cell/></table:table-row><table:table-row table:number-rows-repeated=\"2\"/>" +
            ods_rows([["Name", "Notes", "IP", "Serial"]]).split("<table:table-row table")[0] +
            '<table:table-row><table:table-cell table:number-columns-repeated="2"><office:annotation><text:p>Why?</text:p>'
            '</office:annotation><text:p>Left<text:s text:c="2"/><text:span>one</text:span></text:p></table:table-cell>'
            '<table:table-cell office:value-type="float" office:value="127000000005"><text:p>1.27E+11</text:p></table:table-cell>'
            '<table:table-cell office:value-type="float" office:value="42"><text:p>00042</text:p></table:table-cell></table:table-row>')
    equal(summary(bench, ods({"One": rows})), [("Left  one", "1@127.0.0.5:5000", "00042", "Left  one")])


def outline(result):
    return ([(each["name"], each["address"].split(":")[0], each["room"]) for each in result["displays"]],
            [each["row"] for each in result["skipped"]], [each["row"] for each in result["warnings"]])


def test_merged_cells(bench):
    rows = [["Name", "Room", "Player", "Display", ""], ["", "", "IP", "IP", "ID"], ["A", "Hall", "127.0.0.9", "127.0.0.2", "1"],
            ["B", "old", "", "", "2"], ["C", "", "", "", "3"], ["D", "Hall", "", "127.0.0.3", "1"], ["E", "", "", "127.0.0.4", "1"]]
    wanted = ([(name, f"{i + 1}@127.0.0.2", "Hall") for i, name in enumerate("ABC")] +
              [("D", "1@127.0.0.3", "Hall"), ("E", "1@127.0.0.4", "")], [], [])
    merges = "".join(f'<mergeCell ref="{each}"/>' for each in ("A1:A2", "B1:B2", "D1:E1", "B3:B5", "D3:D5", "F3:XFD1048576", "C2:A1", "x"))
    equal(outline(imported(bench, xlsx({"One": xlsx_rows(rows)}, after=merges))), wanted)
    cells = ods_rows(rows)
    for text, count in ("Name", 2), ("Room", 2), ("Hall", 3), ("127.0.0.2", 3):
        cells = cells.replace(f"><text:p>{text}<", f' table:number-rows-spanned="{count}"><text:p>{text}<', 1)
    equal(outline(imported(bench, ods({"One": cells}))), wanted)


def test_struck_out(bench):
    rows = [["Name", "IP", "Room"]] + [[name, f"127.0.0.{i + 2}", name + " room"] for i, name in enumerate("ABCDE")]
    wanted = [("B", "1@127.0.0.3", ""), ("C", "1@127.0.0.4", "C room"), ("E", "1@127.0.0.6", "E room")], [2, 5], [3, 6]
    cells = xlsx_rows(rows).replace('<row r="6"', '<row r="6" hidden="1"')
    for cell in "A2", "B2", "C2", "C3", "B4":
        cells = cells.replace(f'r="{cell}"', f'r="{cell}" s="3"')
    cells = cells.replace("<t>127.0.0.4</t>", "<r><t>127.0.0.99</t></r><r><rPr/><t> 127.0.0.4</t></r>")
    cells = cells.replace('t="inlineStr"><is><t>D</t></is>', 't="s"><v>0</v>')
    strings = "<si><r><rPr><strike/></rPr><t>D</t></r></si>"
    equal(outline(imported(bench, xlsx({"One": cells}, strings))), wanted)
    by_rule = '<conditionalFormatting><cfRule dxfId="0"/></conditionalFormatting>'
    has(imported(bench, xlsx({"One": cells}, strings, by_rule))["warnings"][0]["reason"], "conditional formatting")

    styles = ('<style:style style:name="ce1" style:parent-style-name="Gone"/><style:style style:name="T1">'
              '<style:text-properties style:text-line-through-style="none"/></style:style>')
    cells = ods_rows(rows).replace("><text:p>B room", ' table:style-name="ce1"><text:p>B room')
    cells = cells.replace("><table:table-cell><text:p>A<", ' table:default-cell-style-name="ce1"><table:table-cell><text:p>A<')
    cells = cells.replace("><table:table-cell><text:p>E<", ' table:visibility="collapse"><table:table-cell><text:p>E<')
    cells = cells.replace("><text:p>127.0.0.4", ' table:style-name="Gone"><text:p>127.0.0.99 <text:span text:style-name="T1">127.0.0.4</text:span>')
    cells = cells.replace("<text:p>D<", '<text:p><text:span text:style-name="Gone">D</text:span><')
    equal(outline(imported(bench, ods({"One": cells}, styles=styles))), wanted)
    by_column = '<table:table-column table:default-cell-style-name="ce1"/>' + ods_rows([["A", "127.0.0.2"]])
    (bench.folder / "list").write_bytes(ods({"One": by_column}, styles=styles))
    bench.refused("Row 1: It is struck out", "import", "list", "--demo", "--json")


def test_a_value_beside_an_inline_string(bench):
    cells = ['t="inlineStr"><v>1</v><is><t>1</t></is>', 't="inlineStr"><is><t>2</t></is><v>7</v>', 't="inlineStr"><v>3</v>',
             "><v>4</v><is><t>7</t></is>", "><is><t>5</t></is>", 's="5"><v>46025</v>']
    rows = xlsx_rows([["IP", "ID", "Brightness"]]) + "".join(
        f'<row><c t="str"><v>127.0.0.2</v></c><c {cell}</c><c s="4"><v>0.57</v></c></row>' for cell in cells)
    (bench.folder / "list").write_bytes(xlsx({"One": rows}))
    result = bench.json("import", "list", "--site", "site")
    equal([each["address"][:2] for each in result["displays"]], ["1@", "2@", "3@", "4@", "5@"])
    has(result["skipped"][0]["reason"], "into the date")
    bench.ctl("export", "out.csv", "--site", "site")
    has((bench.folder / "out.csv").read_text(), ",no,57\n")


def test_names_of_parts(bench):
    with zipfile.ZipFile(io.BytesIO(xlsx({"One": '<row><c t="s"><v>0</v></c></row>'}, "<si><t>127.0.0.2</t></si>"))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    links = "xl/_rels/workbook.xml.rels"
    moved = {name.replace("xl/", "").replace("workbook", "Book 2"): text for name, text in parts.items()}
    moved["_rels/.rels"] = f'<Relationships><Relationship Type="{RELATIONS}/officeDocument" Target="/book%202.xml"/></Relationships>'
    for each in ({name.upper(): text for name, text in parts.items()}, {name.replace("/", "\\"): text for name, text in parts.items()},
                 {name.replace("xl/sh", "XL/Sh"): text for name, text in parts.items()},
                 {**parts, links: parts[links].replace('"worksheets/', '"xl\\WorkSheets\\')}, moved,
                 {name: text.lstrip("\ufeff").encode("utf-16") for name, text in parts.items()},
                 {"xl/SharedStrings.xml": "<sst/>", **parts}):
        equal(summary(bench, pack(each)), [("", "1@127.0.0.2:5000", "", "")])
    (bench.folder / "list").write_bytes(pack({"_rels/.rels": moved["_rels/.rels"], "book 2.xml": "<document/>"}))
    bench.refused("not an .xlsx", "import", "list", "--demo")


def test_padded_with_spaces(bench):
    rows = [["IP"], ["127.0.0.2"]]
    equal(len(summary(bench, xlsx({"One": xlsx_rows(rows) + '<row r="65000"><c t="str"><v> </v></c></row>'}))), 1)
    equal(len(summary(bench, ods({"One": ods_rows(rows).replace('"1048000">', '"1048000"><table:table-cell><text:p><text:s/></text:p></table:table-cell>')}))), 1)


def test_update(bench):
    bench.ctl("import", "-", "--site", "site", stdin=b"Name,IP\nLeft,127.0.0.2\n")
    corrected = b"Name,IP\nLeft,127.0.0.3\n"
    has(bench.ctl("import", "-", "--site", "site", stdin=corrected)[0], "--update")
    equal([each["address"] for each in bench.stored()["displays"]], ["1@127.0.0.2"])
    difference, = bench.json("import", "-", "--site", "site", "--update", stdin=corrected)["differences"]
    equal([difference[key] for key in ("row", "field", "site", "list")], [2, "address", "1@127.0.0.2", "1@127.0.0.3"])
    equal([each["address"] for each in bench.stored()["displays"]], ["1@127.0.0.3"])


def test_the_sheet_with_the_displays(bench):
    def listing(*names):
        return [["Name", "IP"]] + [[name, f"127.0.0.{i + 2}"] for i, name in enumerate(names)]

    book = xlsx({"Cover": xlsx_rows([["Harbour Museum"], ["Revision", "3"]]), ".Old": xlsx_rows(listing("A", "B", "C")),
                 "Network": xlsx_rows(listing("Switch 1", "Switch 2", "Router")), "AV list": xlsx_rows(listing("Left", "Right"))})
    equal([each[0] for each in summary(bench, book)], ["Left", "Right"])
    equal(len(summary(bench, book, "--sheet", ".old")), 3)
    bench.refused("it has: Cover, .Old, Network, AV list", "import", "list", "--demo", "--sheet", "Other")


def test_what_cannot_be_read(bench):
    good = xlsx({"One": xlsx_rows([["IP"], ["127.0.0.2"]])})
    ole = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
    many = '<table:table-row table:number-rows-repeated="{}"><table:table-cell table:number-columns-repeated="99"><text:p>x</text:p></table:table-cell></table:table-row>'
    for cause, content in [
        ("old binary format", ole),
        ("encrypted", ole + "EncryptedPackage\0".encode("utf-16-le")),
        ("encrypted", ods({"One": ""}, "<manifest:encryption-data/>")),
        ("encrypted", good[:6] + b"\x01" + good[7:]),
        ("damaged", good[:len(good) // 2]),
        ("damaged", xlsx({"One": "<row><c>"})),
        ("damaged", xlsx({"One": '<row><c t="s"><v>7</v></c></row>'})),
        ("damaged", xlsx({"One": "<a>" * 100000})),
        (".xlsb", pack({"xl/workbook.bin": ""})),
        ("not an .xlsx or .ods workbook", pack({"word/document.xml": "<a/>"})),
        ("more than 100 MB", xlsx({"One": " " * 101_000_000})),
        ("more than 50000 rows", xlsx({"One": '<row r="60000"><c><v>1</v></c></row>'})),
        ("unpacks to more than", ods({"One": many.format(50000)})),
        ("unpacks to more than", xlsx({"One": '<row><c t="s"><v>0</v></c></row>' * 5000}, f"<si><t>{'x' * 30000}</t></si>")),
    ]:
        (bench.folder / "list").write_bytes(content)
        bench.refused(cause, "import", "list", "--site", "site")
    assert not (bench.folder / "site").exists()


def test_damage_anywhere(bench):
    draw = random.Random(1)
    rows = [["Name", "IP"], ["Left", "127.0.0.2"]]
    for book in xlsx({"One": xlsx_rows(rows)}), ods({"One": ods_rows(rows)}):
        for _ in range(40):
            damaged = bytearray(book)
            damaged[draw.randrange(4, len(book))] ^= 1 << draw.randrange(8)
            done = subprocess.run([os.environ["MULLIONCTL"], "import", "-", "--demo"], input=damaged, capture_output=True,
                                  env=bench.env, check=False)
            assert done.returncode == 2 or b"Left  1@127.0.0.2:5000" in done.stdout, done


def test_dates_that_do_not_exist(bench):
    with zipfile.ZipFile(io.BytesIO(xlsx({"One": xlsx_rows([["IP"], ["127.0.0.2"]])}))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for date in (1980, 0, 0, 12, 0, 0), (2024, 2, 30, 0, 0, 0), (2024, 5, 6, 24, 0, 60):
        out, err = bench.ctl("import", "-", "--demo", stdin=pack(parts, date))
        has(out, "1@127.0.0.2:5000")
        assert "GLib" not in err, err


def test_export_leaves_a_workbook_alone(bench):
    book = xlsx({"One": xlsx_rows([["IP"], ["127.0.0.2"]])})
    (bench.folder / "list.xlsx").write_bytes(book)
    bench.ctl("import", "list.xlsx", "--site", "site")
    bench.refused("is a workbook", "export", "list.xlsx", "--site", "site")
    equal((bench.folder / "list.xlsx").read_bytes(), book)


def test_windows_ports(bench):
    content = b"Name,IP,COM Port,ID\nA,,COM3,2\nB,n/a,com4:19200,1\nC,127.0.0.2,,1\n"
    equal([each["row"] for each in imported(bench, content)["skipped"]], [2, 3])
    has(bench.ctl("import", "list", "--demo")[1], "--com COM4=/dev/ttyUSB0")
    bench.ctl("import", "list", "--site", "site", "--com", "COM3=/dev/ttyUSB7", "--com", "com4=/dev/ttyUSB8")
    equal([each["address"] for each in bench.stored()["displays"]], ["2@/dev/ttyUSB7", "1@/dev/ttyUSB8:19200", "1@127.0.0.2"])
    bench.refused("not a serial port", "import", "list", "--demo", "--com", "COM3=ttyUSB0")


def test_a_terminal_is_asked(bench):
    (bench.folder / "list").write_text("1-2@COM3,Wall\n")
    ours, theirs = os.openpty()
    bench.callback(os.close, ours)
    os.write(ours, b"usb\n/dev/ttyUSB7\n")
    process = bench.start("setsid", "--ctty", "--wait", os.environ["MULLIONCTL"], "import", "list", "--site", "site", stdin=theirs, stderr=theirs)
    os.close(theirs)
    equal(process.wait(), 0)
    equal([each["address"] for each in bench.stored()["displays"]], ["1@/dev/ttyUSB7", "2@/dev/ttyUSB7"])


if __name__ == "__main__":
    main(globals())
