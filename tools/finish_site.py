"""Quarto runs this after rendering, to add the notebooks and to tune the search."""

import inspect
import json
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

import reference
import signatures
from book import is_internal, sources
from pages import DOWNLOAD_TEXT

import rksh_nb


def copy_notebooks(root: Path, site: Path) -> None:
    """Offer the notebooks as they were written. Quarto sees only processed copies."""
    for source in sources(root):
        if source.endswith(".ipynb") and not is_internal(source):
            target = site / "notebooks" / source
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / "nbs" / source, target)


def _members(entry: dict[str, str], name: str) -> Iterator[dict[str, str]]:
    """A document for each method of a class. Quarto indexes no third-level heading."""
    for key, member in signatures.members(getattr(rksh_nb, name)).items():
        href, title = f"{entry['href']}-{key}", f"{name}.{key}"
        text = (inspect.getdoc(member) or "").partition("\n\n")[0]
        names = {"objectID": href, "href": href, "title": title, "section": key}
        yield entry | names | {"text": text}


def tune_search(index: Path) -> None:
    """Give each entry of the reference its name as a title, which ranks it first."""
    documents = json.loads(index.read_bytes())
    for document in list(documents):
        text = re.sub(rf"{DOWNLOAD_TEXT}.*", "", document["text"]).strip()
        if name := document["href"].partition("#rk-")[2]:
            if not reference.is_public(name):
                continue  # a method, from the last time that this ran
            document["title"] = f"rk.{name}"
            text = re.sub(rf"^{name}\s+Source\s+", "", text)
            documents += [m for m in _members(document, name) if m not in documents]
        document["text"] = text
    index.write_text(json.dumps(documents), encoding="utf-8")


if __name__ == "__main__":
    output = Path(os.environ["QUARTO_PROJECT_OUTPUT_DIR"])
    copy_notebooks(Path(__file__).resolve().parents[1], output)
    tune_search(output / "search.json")
