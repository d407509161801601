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
STYLES = ('<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts><cellStyleXfs><xf numFmtId="14"/>'
          '</cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></styleSheet>')


def pack(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def xlsx(sheets, strings=""):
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
                 **{f"xl/worksheets/s{9 - i}.xml": f"<x:worksheet><x:sheetData>{rows}</x:sheetData></x:worksheet>"
                    for i, rows in enumerate(sheets.values())}})


def ods(sheets, manifest=""):
    tables = "".join(f'<table:table table:name="{name}">{rows}</table:table>' for name, rows in sheets.items())
    return pack({"mimetype": "application/vnd.oasis.opendocument.spreadsheet",
                 "META-INF/manifest.xml": f"<manifest:manifest>{manifest}</manifest:manifest>",
                 "content.xml": f"<office:document-content><office:spreadsheet>{tables}</office:spreadsheet></office:document-content>"})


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
        content = (DATA / "lists" / name).read_bytes()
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
