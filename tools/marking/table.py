"""The table of marks, as a CSV file or an Excel workbook."""

import csv
import io
import re

from openpyxl import Workbook

from .marks import Marked, works_in
from .work import tasks_of

Row = dict[str, str | int | None]

LONGEST_CELL = 30_000  # Excel holds 32,767 characters.
UNWRITABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A spreadsheet would take these for a formula, or for a number, a date or a truth value.
NOT_TAKEN_AS_TEXT = re.compile(
    r"\s*([=+\-@].*|[\d\s.,:/%()$£€eE+-]*\d[\d\s.,:/%()$£€+-]*|true|false)", re.I | re.S
)


def rows_of(batch: list[Marked], pages: list[str]) -> list[Row]:
    blank_tasks: Row = {name: None for work in works_in(batch) for name in tasks_of(work)}
    rows = []
    for each, page in zip(batch, pages, strict=True):
        submission = each.submission
        row: Row = {
            "file": submission.file,
            "name": submission.name,
            "work": str(submission.work or ""),
            "mark": each.mark,
            "out_of": len(each.tasks) or None,
            **blank_tasks,
            **{task.name: int(task.has_passed) for task in each.tasks},
            "look_at": " ".join(each.flags),
            "written_answer": submission.written_answer,
            "feedback": page,
        }
        rows.append(
            {column: writable(value) if isinstance(value, str) else value for column, value in row.items()}
        )
    return rows


def writable(text: str) -> str:
    text = UNWRITABLE.sub("\ufffd", text)
    return (
        text if len(text) <= LONGEST_CELL else f"{text[:LONGEST_CELL]} [The page of feedback has the rest.]"
    )


def as_csv(rows: list[Row]) -> bytes:
    """The byte order mark tells Excel that this is UTF-8, and an apostrophe keeps a value text."""
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(rows[0])
    for row in rows:
        writer.writerow(
            f"'{value}" if isinstance(value, str) and NOT_TAKEN_AS_TEXT.fullmatch(value) else value
            for value in row.values()
        )
    return file.getvalue().encode("utf-8-sig")


def as_workbook(rows: list[Row]) -> bytes:
    book = Workbook()
    sheet = book.active
    sheet.append(list(rows[0]))
    for row in rows:
        sheet.append(list(row.values()))
    for cells in sheet.iter_rows():
        for cell in cells:
            if isinstance(cell.value, str):
                cell.data_type = "s"  # or openpyxl would take "=1+1" for a formula
    sheet.freeze_panes = "B2"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


WRITERS = {".csv": as_csv, ".xlsx": as_workbook}
