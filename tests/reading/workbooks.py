"""Writes workbooks from {sheet name: rows}."""

import io
import zipfile
from xml.sax.saxutils import escape

from openpyxl import Workbook


def xlsx(sheets, change=lambda book: None):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ods(sheets):
    def cell(value):
        if isinstance(value, int | float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        return f"<table:table-cell><text:p>{escape(value or '')}</text:p></table:table-cell>"

    def row(values):
        return f"<table:table-row>{''.join(map(cell, values))}</table:table-row>"

    return ods_of({name: "".join(map(row, rows)) for name, rows in sheets.items()})


def ods_of(sheets):
    tables = "".join(
        f'<table:table table:name="{n}">{xml}</table:table>' for n, xml in sheets.items()
    )
    return zipped({"content.xml": f"<office:document-content>{tables}</office:document-content>"})


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_part_changed(data, name, old, new):
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {part: archive.read(part) for part in archive.namelist()}
    assert old in parts[name]
    return zipped(parts | {name: parts[name].replace(old, new)})
