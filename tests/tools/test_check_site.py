"""The browser passes a sound page, and finds each fault that is planted."""

import browser
import check_site
import pytest

pytestmark = pytest.mark.skipif(not browser.chromium(), reason="needs a Chromium")

HEAD = '<!doctype html><meta name="viewport" content="width=device-width">'
THEMED = "<style>:root { color-scheme: light dark }</style>"
WIDE = "wide " * 40
CUE = "background: linear-gradient(to left, grey, transparent 9px)"
SOUND = f"""<main><h1 id="top">Title</h1><a href="sound.html#top">Back</a>
<pre style="overflow-x: auto; {CUE}">{WIDE}</pre>
<details class="solution"><summary>Solution</summary>So.</details></main>"""
FAULTS = {
    "link": ('<a href="absent.html">x</a>', "absent.html leads nowhere"),
    "outside": ('<a href="../README.md">x</a>', "README.md leads nowhere"),
    "anchor": ('<a href="sound.html#absent">x</a>', "#absent does not resolve"),
    "other_page": ('<a href="#top">x</a>', "#top does not resolve"),
    "twice": ('<a id="a"></a><a id="a"></a>', "a is not unique"),
    "formula": ('<span class="math inline">x</span>', "did not render"),
    "table": ("Text | a | b | |—|—|", "markup shows as text"),
    "image": ('<img alt="A" src="data:image/png;base64,AAAA">', "does not load"),
    "black": ('<pre style="color: black">x</pre>', "dark: a contrast of 1.1"),
    # WCAG's formula gives #777 on white 4.48, just short of 4.5.
    "grey": (
        '<details><p style="color: light-dark(#777, white)">x</p></details>',
        "light: a contrast of 4.5",
    ),
    "faint": ('<div style="opacity: 0.5"><p>x</p></div>', "light: a contrast of 4.0"),
    "unthemed": ("<style>body { background: white }</style>", "dark: there is no such"),
    "uncued": (f'<pre style="overflow-x: auto">{WIDE}</pre>', "scrolls with no cue"),
    "cut": (f'<pre style="overflow: hidden">{WIDE}</pre>', "is cut off"),
    "wide": (f"<pre>{WIDE}</pre>", "wider than the screen"),
    "callout": (
        '<main><div data-bs-toggle="collapse">x</div></main>',
        "no key reaches",
    ),
    "stuck": (
        '<details><summary onkeydown="return false">x</summary></details>',
        "does not open by keyboard",
    ),
}


@pytest.fixture(scope="module")
def problems(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    bodies = {"sound": SOUND} | {name: body for name, (body, _) in FAULTS.items()}
    for name, body in bodies.items():
        page = f'{HEAD}<meta charset="utf-8">{THEMED}{body}'
        (site / f"{name}.html").write_text(page, encoding="utf-8")
    return list(check_site.problems(site))


def test_each_fault_is_found_and_nothing_else(problems):
    assert len(problems) == len(FAULTS), problems
    found = dict(problem.split(".html: ", 1) for problem in problems)
    for name, (_, words) in FAULTS.items():
        assert words in found[name]
