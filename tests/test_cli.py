import json
import math
import subprocess
import sys

import openpyxl
import pytest

import qnet_core as qn
from qnet_core.cli import main
from tests.formats.jmt_files import terminals
from tests.support.models import single_queue


@pytest.fixture
def path(tmp_path):
    qn.save(single_queue(0.5), tmp_path / "mm1.yaml")
    return str(tmp_path / "mm1.yaml")


def test_solve(path, capsys):
    assert main(["solve", path]) == 0
    assert "Exact, by" in capsys.readouterr().out
    main(["solve", path, "--json"])
    result = json.loads(capsys.readouterr().out)
    assert result["exact"]
    assert result["classes"][0]["response_time"] == pytest.approx(2)


def test_sweep_marks_gaps(path, capsys):
    main(["sweep", path, "--arrival-rate", "A", "0.5:1:0.25", "--json"])
    rows = json.loads(capsys.readouterr().out)["classes"]
    assert [row["response_time"] for row in rows] == [pytest.approx(2), pytest.approx(4), None]
    main(["sweep", path, "--servers", "CPU", "1,2", "--speed", "CPU", "1", "--table", "stations", "--csv"])
    assert capsys.readouterr().out.splitlines()[2].startswith("2,1.0,CPU,0.25,")


def test_convert(path, tmp_path):
    assert main(["convert", path, str(tmp_path / "mm1.json")]) == 0
    assert qn.load(tmp_path / "mm1.json") == single_queue(0.5)


def test_a_file_s_own_what_if_and_its_notes(tmp_path, capsys):
    text = terminals('<pragma param="mva"/><whatIf type="Customer Numbers" className="A" values="1;2"/>')
    (tmp_path / "m.jmva").write_text(text.replace('"A"', '"=A"'))
    assert main(["sweep", str(tmp_path / "m.jmva"), "--csv", "--xlsx", str(tmp_path / "r.xlsx")]) == 0
    printed = capsys.readouterr()
    assert printed.out.splitlines()[1].startswith("1,'=A,0.2,") and "LQNS" in printed.err
    rows = list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Classes"].values)[1:]
    assert [row[2] for row in rows] == pytest.approx([1 / 5, 5 / 13])


@pytest.mark.parametrize(
    "words", [["sweep"], ["sweep", "--speed", "CPU", "1:x"], ["solve", "--method", "magic"]]
)
def test_a_mistake_is_one_message_and_status_2(path, capsys, words):
    assert main([words[0], path, *words[1:]]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)


def test_the_library_imports_neither_streamlit_nor_openpyxl():
    code = (
        "import sys, qnet_core, qnet_core.cli; sys.exit(bool({'streamlit', 'openpyxl'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_simulate_gives_intervals_and_percentiles(path, capsys):
    assert main(["simulate", path, "--json", "--precision", "0.01", "--max-events", "1e7"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["method"], printed["exact"], printed["ended_by"]) == ("simulation", False, "precision")
    width = printed["classes_half_width"][0]["response_time"]
    assert printed["classes"][0]["response_time"] == pytest.approx(2, abs=2 * width)
    p99 = next(row for row in printed["percentiles"] if row["percentile"] == 99)
    assert p99["response_time"] == pytest.approx(2 * math.log(100), abs=p99["upper"] - p99["lower"])
    assert main(["simulate", path, "--precision", "2"]) == 2
