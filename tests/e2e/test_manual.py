"""The manual's commands work as they are written, and its links lead somewhere."""

import re

import pytest
from programs import EXAMPLES, ROOT, SYMCONE, needs_wide, output_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@needs_wide
@pytest.mark.parametrize("name", ["getting-started", "command-line"])
def test_commands(name, tmp_path):
    page = (ROOT / f"docs/{name}.md").read_text()
    (tmp_path / "examples").symlink_to(EXAMPLES)
    commands = re.findall(r"^    symcone (\w+ examples/.*)", page, re.M)
    assert commands
    printed = "".join(output_of(SYMCONE, *command.split(), cwd=tmp_path) for command in commands)
    for line in re.findall(r"^    ((?:Status|Primal objective)  [^…\n]*)", page, re.M):
        assert line in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    links = re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", page.read_text())
    for path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
