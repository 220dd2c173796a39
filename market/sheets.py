"""Reads a table from CSV or Excel as people really save one. What is ambiguous is refused, never guessed."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal

from market.findings import Invalid
from market.values import BadValue, quoted, spell
from market.xml.parsing import LARGEST_FILE, too_large

MOST_ROWS = 20_000
MOST_COLUMNS = 200
_ROWS_ABOVE_THE_HEADER = 20
_MARKS = {codecs.BOM_UTF8: "utf-8-sig", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAY_FIRST = re.compile(r"([0-9]{1,2})[/.-]([0-9]{1,2})[/.-]([0-9]{4})")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00)?$")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SEPARATED = re.compile(r"[+-]?[0-9]*([.,])[0-9]+")

Value = str | Decimal
"""A cell that Excel holds as a number needs no interpreting."""


@dataclass(frozen=True)
class Row:
    number: int
    cells: dict[str, Value]
    """Those that are not empty, by their column's name in lower case with underscores."""


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]

    def decimal_mark(self, columns: Collection[str]) -> str | None:
        """What the numbers in these columns show it to be. "," if any has one, and None if nothing tells."""
        texts = [
            value
            for row in self.rows
            for name, value in row.cells.items()
            if name in columns and isinstance(value, str)
        ]
        telling = {
            found[1] for text in texts if (found := _SEPARATED.fullmatch(text)) and not _EITHER_WAY.fullmatch(text)
        }
        return "," if "," in telling else next(iter(telling), None)


def read_number(value: Value, mark: str | None) -> str:
    """In the market's spelling, for a field to judge."""
    if isinstance(value, Decimal) or not (found := _SEPARATED.fullmatch(value)):
        return spell(value)
    if found[1] == (mark or "."):
        return value.replace(",", ".")
    if _EITHER_WAY.fullmatch(value):
        raise BadValue(f"{quoted(value)} could be a decimal or thousands. Write it without a thousands separator.")
    raise BadValue(f"{quoted(value)} has a full stop, and other numbers in the sheet have a decimal comma.")


def read_day(value: Value) -> str:
    """As YYYY-MM-DD, for a field to judge. With slashes the day comes first."""
    text = _MIDNIGHT.sub("", spell(value))
    return f"{found[3]}-{found[2]:0>2}-{found[1]:0>2}" if (found := _DAY_FIRST.fullmatch(text)) else text


def read_sheet(data: bytes, key_column: str) -> Sheet:
    """The header is the first row that names `key_column`. Titles may stand above it, and empty rows anywhere."""
    if len(data) > LARGEST_FILE:
        raise too_large()
    for table in _workbook_tables(data) if data.startswith((_ZIP, _OLD_EXCEL)) else _text_tables(data):
        for index, cells in enumerate(table[:_ROWS_ABOVE_THE_HEADER]):
            if key_column in (header := [_column_name(cell) for cell in cells]):
                return Sheet(list(_rows(header, table[index + 1 :], first=index + 2)))
    raise _unreadable(f"No row near the top has a column called {key_column}.")


def _column_name(cell: Value) -> str:
    return "_".join(re.findall(r"[^\s_-]+", str(cell).lower()))


def _rows(header: Sequence[str], table: Sequence[Sequence[Value]], first: int) -> Iterator[Row]:
    if repeated := next((name for name in header if name and header.count(name) > 1), None):
        raise _unreadable(f"Two columns are called {quoted(repeated)}.", first - 1)
    for number, cells in enumerate(table, start=first):
        given = [(header[index] if index < len(header) else "", cell) for index, cell in enumerate(cells) if cell != ""]
        if stray := [cell for name, cell in given if not name]:
            raise _unreadable(f"{quoted(stray[0])} is in a column that has no name.", number)
        if given:
            yield Row(number, dict(given))


def _text_tables(data: bytes) -> Iterator[list[list[Value]]]:
    """One for each separator, of which only the right one has the header."""
    text = _decoded(data)
    for separator in ",;\t":
        reader, table = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True), []
        try:
            for cells in reader:
                table.append([_cell(cell) for cell in cells])
                _require_small(len(table), len(cells))
        except csv.Error as error:
            raise _unreadable(f"This is not CSV: {error}.", reader.line_num) from None
        yield table


def _decoded(data: bytes) -> str:
    marked = [encoding for mark, encoding in _MARKS.items() if data.startswith(mark)]
    for encoding in marked or ("utf-8", "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise _unreadable("This is neither text nor an Excel workbook. Save it as CSV or xlsx.")


def _workbook_tables(data: bytes) -> Iterator[list[list[Value]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if (
            data.startswith(_ZIP)
            and sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > LARGEST_FILE
        ):
            raise too_large()
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            _require_small(*(sheet.end or (0, 0)))
            yield [[_cell(cell) for cell in cells] for cells in sheet.to_python(skip_empty_area=False)]
    except (CalamineError, zipfile.BadZipFile) as error:
        raise _unreadable(f"The workbook cannot be opened: {error}.") from None


def _cell(value: object) -> Value:
    match value:
        case bool():
            return spell(value)
        case float() | int():
            # Excel keeps 15 significant digits, and the rest is the noise of binary fractions.
            return Decimal(f"{value:.15g}")
        case datetime() if value.time() == time():
            return value.date().isoformat()
        case date():
            return value.isoformat()
    return str(value).strip()


def _require_small(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise Invalid.because("too-large", f"A sheet takes at most {MOST_ROWS:,} rows and {MOST_COLUMNS} columns.")


def _unreadable(message: str, row: int | None = None) -> Invalid:
    return Invalid.because("bad-sheet", message, row)
