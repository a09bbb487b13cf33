"""Reading a text as the window and the commands do."""

from hydrodesk.exchange.tables.answers import Answers
from hydrodesk.exchange.tables.sources import read_sheets, sheets_of_text


def read(reader, source, name="Table", **answers):
    """`source` is a text or a path."""
    if isinstance(source, str):
        return reader.read(sheets_of_text(source), name, Answers(**answers))
    return reader.read(read_sheets(source), source.stem, Answers(**answers))


def said(reading):
    """Its findings and its account, as one text."""
    return "\n".join([*(each.message for each in reading.findings), *reading.account.lines()])


def workbook(path, sheets):
    """By its ending, an XLSX or an old XLS file."""
    if path.suffix == ".xls":
        import datetime

        import xlwt

        book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    sheet.write(r, c, value, *[as_date] * isinstance(value, datetime.date))
    else:
        import openpyxl

        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    book.save(path)
    return path
