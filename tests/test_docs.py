"""Every example in the manual runs, each page's in order, from a folder that holds the samples."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import qnet_core as qn
from qnet_core.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_models", tmp_path / "sample_models")
    monkeypatch.chdir(tmp_path)
    for text in blocks(page, "yaml"):
        if "stations:" in text and "classes:" in text:
            Path("example.yaml").write_text(text, encoding="utf-8")
            assert qn.solve(qn.load("example.yaml")).classes.throughput.any()
    names = {}
    for code in blocks(page, "python"):
        exec(compile(code, str(page), "exec"), names)
    for command in re.findall(r"^qnet [a-z].*", "".join(blocks(page, "sh")), re.M):
        assert main(shlex.split(command, comments=True)[1:]) == 0, command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
