"""A page as readers meet it in Chromium: light, dark, on a phone and by keyboard."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from playwright.sync_api import Page, ViewportSize, sync_playwright

DESKTOP = ViewportSize(width=1280, height=800)
PHONE = ViewportSize(width=390, height=844)
THEMES: tuple[Literal["light", "dark"], ...] = ("dark", "light")

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_INSPECTIONS = Path(__file__).with_name("inspect_page.js").read_text(encoding="utf-8")
# A colour is read as it ends, and not on its way from one theme to the other.
_NO_MOTION = "*, ::before, ::after { transition: none !important; }"
_LOADING = 2000  # milliseconds
_TWO_FRAMES = (
    "new Promise(go => requestAnimationFrame(() => requestAnimationFrame(go)))"
)


def chromium() -> str | None:
    """The browser that $CHROMIUM names, or else one on the path."""
    found = filter(None, map(shutil.which, _NAMES))
    return os.environ.get("CHROMIUM") or next(found, None)


@contextmanager
def opened() -> Iterator[Page]:
    """A tab. With no browser installed, Playwright looks for its own."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium()).new_page()


def _inspect(tab: Page, name: str, argument: str = "") -> list[str]:
    tab.evaluate(_TWO_FRAMES)
    return list(tab.evaluate(f"{_INSPECTIONS}.{name}({argument!r})"))


def _keyboard_problems(tab: Page) -> Iterator[str]:
    """Every fold must be in the order of Tab. The first of each kind is tried."""
    yield from _inspect(tab, "mouseOnly")
    for kind in ("details.solution", "details:not(.solution)"):
        summary = tab.locator(f"{kind}:not([open]) > summary:visible").first
        if summary.count():
            control = summary.element_handle()
            control.press("Enter")
            if not control.evaluate("summary => summary.parentElement.open"):
                yield f"{control.inner_text()!r} does not open by keyboard"


def _contrast_problems(tab: Page, theme: str) -> list[str]:
    """A theme's stylesheet loads after the switch, so a fault must outlast a wait."""
    if _inspect(tab, "contrast", theme):
        tab.wait_for_timeout(_LOADING)
        return _inspect(tab, "contrast", theme)
    return []


def problems(tab: Page, url: str) -> Iterator[str]:
    """What a reader would find wrong with the page at `url`, folds included."""
    tab.set_viewport_size(DESKTOP)
    tab.goto(url)
    tab.add_style_tag(content=_NO_MOTION)
    yield from _inspect(tab, "brokenImages")
    yield from _keyboard_problems(tab)
    tab.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    for theme in THEMES:
        tab.emulate_media(color_scheme=theme)
        yield from (f"{theme}: {fault}" for fault in _contrast_problems(tab, theme))
    tab.set_viewport_size(PHONE)
    yield from (f"on a phone: {fault}" for fault in _inspect(tab, "clipping"))
