"""Writes tables as spreadsheets, and reads back what an import made of them."""

import io
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
import xlwt


def xlsx(sheets, merged=(), formats=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    for cell, number_format in (formats or {}).items():
        sheet[cell].number_format = number_format
    book.save(file := io.BytesIO())
    return file.getvalue()


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Log")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            if value == "#DIV/0!":
                sheet.row(r).set_cell_error(c, value)
            else:
                sheet.write(
                    r, c, value, xlwt.easyxf(num_format_str="DD.MM.YY" if isinstance(value, date) else "General")
                )
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(rows, prolog="", repeated=1):
    def cell(value):
        if isinstance(value, date):
            kind = f'office:value-type="date" office:date-value="{value}"'
        elif value == "#DIV/0!":
            kind = 'table:formula="of:=1/0" office:value-type="string" office:string-value=""'
        elif isinstance(value, str):
            kind = 'office:value-type="string"'
        else:
            kind = f'office:value-type="float" office:value="{value}"'
        text = f"<text:p>{escape(str(value))}</text:p>"
        return f'<table:table-cell table:number-columns-repeated="{repeated}" {kind}>{text}</table:table-cell>'

    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    start = f'<table:table-row table:number-rows-repeated="{repeated}">'
    body = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"{prolog}<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Log">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def contents(campaign):
    return [
        (
            t.id,
            t.date,
            t.article,
            t.outcome,
            t.defects,
            t.notes,
            [(m.value, m.unit) for m in campaign.test(t.id).measurements],
        )
        for t in campaign.tests()
    ]
