import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)```", (ROOT / "docs/scripting.md").read_text(encoding="utf-8"), re.S | re.M)
    exec("\n".join(blocks), {})
    assert (tmp_path / "station.hydro").exists()


def test_every_link_leads_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))]
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_every_finding_is_documented():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("hydrodesk/core/**/*.py"))
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    codes = set(re.findall(r'finding\(\s*"(\w+)"', source))
    assert len(codes) > 20
    assert {code for code in codes if f"`{code}`" not in manual} == set()
