"""Measured curves in workbooks, as openpyxl and odfpy write them."""

import datetime
import zipfile

import openpyxl
import pytest
from odf import opendocument, table, text

import crackel

ROWS = [
    ["Specimen", "B 3"],
    [],
    [None, "Clock", "Load", "Travel"],
    [None, None, "kN", "µm"],
    *([None, datetime.datetime(2026, 1, 1, 9, i), 1.125 * i, 50 * i] for i in range(3)),
]


def excel(path, sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)


def open_document(path, sheets):
    workbook = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name, parent=workbook.spreadsheet)
        for row in rows:
            cells = table.TableRow(parent=sheet)
            for value in row:
                if isinstance(value, int | float):
                    table.TableCell(valuetype="float", value=value, parent=cells)
                elif value is None:
                    table.TableCell(parent=cells)
                else:
                    text.P(text=value, parent=table.TableCell(valuetype="string", parent=cells))
    workbook.save(path)


@pytest.mark.parametrize(("name", "write"), [("a.xlsx", excel), ("a.ods", open_document)])
def test_the_sheet_with_the_curve_is_found_or_chosen(name, write, bar, tmp_path):
    bar["measured.file"] = tmp_path / name
    write(tmp_path / name, {"Notes": [["Width", 100], ["Depth", 50]], "Test 1": ROWS})
    assert bar.run().summary["measured"] == (
        f"{name}: sheet `Test 1`, 3 rows of column `Travel (µm)` in µm and column `Load (kN)` in kN;"
        " the peak is 2250 N at 0.1 mm"
    )

    typed = [["u (mm)", "F (N)"], ["0", "0"], ["0,05", "7,5"]]
    write(tmp_path / name, {"Test 1": ROWS, "Test 2": typed})
    with pytest.raises(crackel.InputError, match="several sheets .* `Test 1`, `Test 2`"):
        bar.check()
    for sheet in ["test 2", 2]:
        assert (
            "7.5 N at 0.05 mm"
            in bar.with_values({"measured.sheet": sheet}).run().summary["measured"]
        )
    with pytest.raises(crackel.InputError, match="no sheet `Test 3`"):
        bar.with_values({"measured.sheet": "Test 3"}).check()

    write(tmp_path / name, {"Test": [*ROWS, [None, None, "4 kN", 150], [None, None, 1, 200]]})
    with pytest.raises(crackel.InputError, match="line 8: `4 kN` is not a number"):
        bar.check()


def test_a_workbook_beyond_the_limits_is_refused(bar, tmp_path):
    bar["measured.file"] = path = tmp_path / "a.xlsx"
    workbook = openpyxl.Workbook()
    for row in range(1, 2000):
        workbook.active.cell(row, 16000, 1)
    workbook.save(path)
    with pytest.raises(crackel.InputError, match="limit of 20000000 cells"):
        bar.check()

    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    with pytest.raises(crackel.InputError, match="cannot be read as a spreadsheet"):
        bar.check()
