import datetime as dt
import io

import openpyxl
import pytest

import qnet_core as qn
from qnet_core.formats.table import read_table


def numbers(source):
    return [[None if c.empty else c.time() for c in row[1:]] for row in read_table(source).rows]


def workbook(rows, formats=(), before=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address, style in dict(formats).items():
        book.active[address].number_format = style
    if before:
        book.create_sheet("Cover", 0).append(before)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "name,a,b\nCafé,0.009,1234.5\nY,,1200\n",
        'name,a,b\r\nCafé,0.009,"1,234.5"\r\nY,,"1,200"',
        'name, a, b\n"Café" , "0,009", "1.234,5"\nY, , "1.200"',
        "Sizing, March;;\n\n;;\nname;a;b\nCafé;0,009;1.234,5\n\nY;;1.200\n;;\n",
        "sep=;\nname;a;b\nCafé;9 ms;1\xa0234,5 s\nY;-;20 Min",
        "\tname\ta\tb\t\n\tCafé\t9E-3\t1'234.5\n\tY\t\t0:20:00",
        "| name | a | b |\n|---|--:|---|\n| Café | 9000us | 1234.5 |\n| Y | | 1,200 |",
        "name   a      b\nCafé   9 ms   1234,5\nY      -      1200",
        "name a b\nCafé .009 1234.5\nY - 1200",
    ],
)
@pytest.mark.parametrize("encoding", [None, "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_table_however_it_was_saved(text, encoding):
    source = text.encode(encoding) if encoding else text
    assert numbers(source) == [[0.009, 1234.5], [None, 1200]]
    table = read_table(source)
    assert [cell.text for cell in (*table.header, table.rows[0][0])] == ["name", "a", "b", "Café"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Title\n\nn;a\nX;1,234", "Cell B4: '1,234' could be 1.234 or 1234"),
        ("n;a\nX;1.234", "Cell B2: .*no other cell"),
        ("n;a\nX;0.5\nY;0,5\nZ;1.234", "Cell B4: .*both"),
        ("n,a\nX,0,5", "Cell C2: .*no header.*quotes"),
        ("n,a\nX,fast", "Cell B2: 'fast' isn't a number"),
        ("n,a\nX,5 m", "Cell B2"),
        ("n,a\nX,1 2", "Cell B2"),
        ("n,a\nX,1e999", "too large"),
        ("n,a\nX,62%", "Cell B2: a time belongs here"),
        ("n  a  b\nX  1  2\nY     2", "Cell B3: .*no telling"),
        ('n,a\nX,"1\nY,2', "Row 2 .*never closed"),
        ("1,2\n3,4", "no header"),
        (" \n", "empty"),
    ],
)
def test_what_can_t_be_read_is_named(text, words):
    with pytest.raises(qn.ModelError, match=words):
        numbers(text)


def test_shares_rates_counts_and_dates():
    table = read_table("t;cpu;x;n\n2025-03-31T14:05:00+02:00;62 %;300 req/min;1,000\n01/02/2025;62;5;1.000")
    first, second = table.rows
    assert first[0].moment() == dt.datetime(2025, 3, 31, 12, 5)
    assert (first[1].share(), second[1].share("%")) == (0.62, 0.62)
    assert (first[2].rate("s"), second[2].rate("min", "/s"), first[3].count()) == (5, 300, 1000)
    for unclear in (second[0].moment, second[3].count):
        with pytest.raises(qn.ModelError, match=r"Cell [AD]3"):
            unclear()
    assert table.column(table.header[1]) == [first[1], second[1]]


def test_a_presumed_decimal_point_is_noted():
    assert numbers("n\ta\nX\t1.250") == [[1.25]]
    assert "cell B2" in read_table("n\ta\nX\t1.250").notes[0]


def test_a_workbook_s_cells_mean_what_they_show():
    row = [dt.datetime(2025, 3, 1), 0.62, 12, dt.time(0, 1, 30), "=1+1", 1.234]
    formats = {"B3": "0%", "C3": '0 "ms"'}
    table = read_table(workbook([["Report"], list("abcdef"), row], formats, before=["Version", 3]))
    when, share, time, clock, formula, plain = table.rows[0]
    assert (when.moment(), share.quantity(), time.time(), clock.time()) == (row[0], (62, "%"), 0.012, 90)
    assert (plain.number(), table.titles, table.notes) == (
        1.234,
        ("Report",),
        ("Only the sheet 'Sheet' is read.",),
    )
    with pytest.raises(qn.ModelError, match="Cell A3 of sheet 'Sheet': the date"):
        when.number()
    with pytest.raises(qn.ModelError, match=r"Cell E3 .*never calculated"):
        formula.number()
