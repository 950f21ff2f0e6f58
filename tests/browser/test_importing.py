"""A planner brings a JMT file and a spreadsheet, and takes the results away."""

import csv

import openpyxl
import pytest
from playwright.sync_api import expect

import qnet_core as qn
from tests.formats.jmt_files import terminals


def downloaded(planner, button, folder):
    with planner.page.expect_download() as download:
        planner.page.get_by_role("button", name=button).first.click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_a_what_if_opens_as_its_sweep_also_from_the_link(server, visit, tmp_path):
    path = tmp_path / "OLD.JMVA"
    path.write_text(
        terminals('<pragma param="mva"/><whatIf type="Customer Numbers" className="A" values="1;2;7"/>')
    )
    planner = visit(server)
    planner.upload(path)
    expect(planner.main).to_contain_text("What if load grows?")
    expect(planner.main).to_contain_text("LQNS solver options")
    with downloaded(visit(planner.page.url), "CSV", tmp_path).open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))[1:]
    assert [float(row[0]) for row in rows] == [1, 2, 7]
    assert float(rows[1][-1]) == pytest.approx(5 / 13)


def test_paste_a_table_and_take_the_results(server, visit, tmp_path):
    planner = visit(server)
    planner.click("Upload")
    assert len(qn.load(downloaded(planner, "Excel template", tmp_path)).classes) == 2
    box = planner.page.get_by_role("textbox", name="Or paste a demand table")
    text = "Station\tOrders\n=SUM(A1)\t{}\nArrival rate\t30/min\n"
    box.fill(text.format("1,000"))
    planner.click("Open the pasted table")
    expect(planner.page.get_by_test_id("stPopoverBody")).to_contain_text("Cell B2")
    expect(box).to_have_value(text.format("1,000"))
    box.fill(text.format("1000 ms"))
    planner.click("Open the pasted table")
    planner.click("Save")
    book = openpyxl.load_workbook(downloaded(planner, "Download all results", tmp_path))
    assert (book["Stations"]["A2"].value, book["Stations"]["A2"].data_type) == ("=SUM(A1)", "s")
    assert book["Classes"]["C2"].value == pytest.approx(2)
    assert qn.load(downloaded(planner, "Download for JMT", tmp_path)) == planner.model()
