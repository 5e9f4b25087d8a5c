"""Check the rendered site, and the command's HTML reports, in a browser.

Usage: python tools/check_site.py [PAGE ...], after `make docs`. A page is named as in
_docs, such as guides/files.html. Exits with an error if anything is wrong.
"""

import posixpath
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import browser
import pandas as pd

import rksh_nb as rk

RAW_MARKUP = r":::|\{#[\w-]+\}|\$\$|\$\S[^$]*\\[a-zA-Z]+|\]\([\w./]+\)|\| *:?[–—]"
VERBATIM = ("code", "math", "script", "style")


class Page(HTMLParser):
    """The anchors, links and prose of a page."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.ids: Counter[str] = Counter()
        self.links: set[str] = set()
        self.prose: list[str] = []
        self.unrendered = self._verbatim = 0
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        found = {name: value or "" for name, value in attrs}
        if "id" in found and tag != "link":  # Quarto's two themes share their ids
            self.ids[found["id"]] += 1
        self.links.update(found[name] for name in ("href", "src") if name in found)
        # Pandoc gives this class to a formula that it has to leave as TeX.
        self.unrendered += "math" in found.get("class", "").split()
        self._verbatim += tag in VERBATIM

    def handle_endtag(self, tag: str) -> None:
        self._verbatim -= tag in VERBATIM

    def handle_data(self, data: str) -> None:
        if not self._verbatim:
            self.prose.append(data)


def link_problems(site: Path, name: str, pages: dict[str, Page]) -> Iterator[str]:
    for link in sorted(pages[name].links):
        url = urlsplit(link)
        if url.scheme or url.netloc:
            continue
        beside = posixpath.join(posixpath.dirname(name), unquote(url.path))
        target = posixpath.normpath(beside) if url.path else name
        if target in pages:
            if url.fragment and unquote(url.fragment) not in pages[target].ids:
                yield f"the reference to {link} does not resolve"
        elif target.startswith("..") or not (site / target).exists():
            yield f"the link to {link} leads nowhere on the site"


def text_problems(page: Page) -> Iterator[str]:
    for name, count in page.ids.items():
        if count > 1:
            yield f"the label {name} is not unique"
    if page.unrendered:
        yield f"{page.unrendered} formulas did not render"
    for text in page.prose:
        if re.search(RAW_MARKUP, text):
            yield f"markup shows as text in {text.strip()[:60]!r}"


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        pass


@contextmanager
def served(folder: Path) -> Iterator[str]:
    """A local address for `folder`. Quarto's scripts do not run from files."""
    handler = partial(_QuietHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def problems(site: Path, chosen: tuple[str, ...] = ("",)) -> Iterator[str]:
    """All that is wrong with the pages in `site` whose names start as one `chosen`."""
    pages = {
        path.relative_to(site).as_posix(): Page(path.read_text(encoding="utf-8"))
        for path in sorted(site.rglob("*.html"))
    }
    if not pages:
        yield f"{site} holds no page."
    with served(site) as address, browser.opened() as tab:
        for name in (name for name in pages if name.startswith(chosen)):
            faults = [*link_problems(site, name, pages), *text_problems(pages[name])]
            faults += browser.problems(tab, f"{address}/{name}")
            yield from (f"{name}: {fault}" for fault in faults)


def write_reports(folder: Path) -> None:
    """The reports on the VIX, and on a panel of it and five simulated series."""
    vix = rk.load_demo_vix()
    logs = rk.fou(len(vix), 0.15, size=5, rng=0, diffusion=0.2).T
    names = [f"Simulated volatility {number}" for number in range(1, 6)]
    panel = (20 * 2 ** pd.DataFrame(logs, vix.index, names)).assign(VIX=vix)
    panel.to_csv(folder / "series.csv")
    rksh = shutil.which("rksh") or "rksh"
    for name, choice in {"single": "--column=VIX", "panel": "--panel"}.items():
        options = [choice, "--kind=volatility", f"--report={name}-report.html"]
        command = [rksh, "analyze", "series.csv", *options]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)


def main(chosen: tuple[str, ...]) -> None:
    wrong = list(problems(Path("_docs"), chosen or ("",)))
    if not chosen:
        with tempfile.TemporaryDirectory() as folder:
            write_reports(Path(folder))
            wrong += problems(Path(folder))
    if wrong:
        sys.exit("\n".join(wrong))
    print("The pages are sound.")


if __name__ == "__main__":
    main(tuple(sys.argv[1:]))
