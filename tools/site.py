"""Execute copies of the notebooks, and write them and all that they link to as web pages.

python tools/site.py notebooks build/site [--no-execute]
"""

import argparse
import shutil
import sys
from collections import Counter
from html import escape
from pathlib import Path
from urllib.parse import quote, urlsplit

import nbformat
from bs4 import BeautifulSoup, Tag
from execute import execute, tidy
from markup import local_target, slug
from pages import file_body, notebook_body
from pygments.formatters import HtmlFormatter
from standards import notebooks_in, report

TITLE = "B-VNS: a study in notebooks"
PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><link rel="icon" href="data:,"><link rel="stylesheet" href="site.css">
</head>
<body>
<nav aria-label="Contents"><a class="home" href="index.html">{home}</a>{contents}</nav>
<main>{body}<footer>{turns}</footer></main>
</body>
</html>
"""


class Site:
    """Pages by the file they come from. All go in one folder, so a link is just a name."""

    def __init__(self, notebooks: dict[Path, BeautifulSoup], root: Path, folder: Path) -> None:
        self.root, self.folder, self.course = root, folder, list(notebooks)
        self.manual = sorted(root.glob("docs/*.md"))
        self.pages: dict[Path, BeautifulSoup] = {}
        self.broken: list[str] = []
        folder.mkdir(parents=True, exist_ok=True)
        self.pages.update(notebooks | {path: file_body(path) for path in self.manual})
        for path in list(self.pages):
            self.connect(path)

    def name(self, path: Path) -> str:
        flat = path.name if path in self.course else "-".join(path.relative_to(self.root).parts)
        return str(Path(flat).with_suffix(".html")) if path in self.pages else flat

    def title(self, path: Path) -> str:
        heading = self.pages[path].h1
        return escape(heading.get_text() if heading else path.stem)

    def link(self, path: Path, label: str = "{}") -> str:
        return f'<a href="{quote(self.name(path))}">{label.format(self.title(path))}</a>'

    def connect(self, path: Path) -> None:
        """Give a page's headings anchors and point its links at the site, adding what they lead to."""
        seen: Counter[str] = Counter()
        for heading in self.pages[path].select("h1, h2, h3, h4"):
            anchor = slug(heading.get_text())
            heading["id"] = f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor
            seen[anchor] += 1
        for tag in self.pages[path].select("a[href], img[src]"):
            self.redirect(tag, path)

    def redirect(self, tag: Tag, page: Path) -> None:
        attribute = "href" if tag.name == "a" else "src"
        link = str(tag[attribute])
        target, fragment = local_target(link, page.parent), urlsplit(link).fragment
        place = f"#{slug(fragment)}" if fragment else ""
        if target is None:
            tag[attribute] = place if link.startswith("#") else link
        elif not target.exists() or not target.is_relative_to(self.root):
            self.broken.append(f"{page.name} links to {link}, which is not in the project")
        elif target.is_dir():
            tag.unwrap()  # a folder has no page
        else:
            if target not in self.pages and target.suffix in (".md", ".py"):
                self.pages[target] = file_body(target)
                self.connect(target)
            if target not in self.pages:
                shutil.copyfile(target, self.folder / self.name(target))
            tag[attribute] = quote(self.name(target)) + place

    def sections(self, path: Path, page: str = "") -> str:
        headings = self.pages[path].select("h2")
        items = (f'<li><a href="{page}#{h["id"]}">{escape(h.get_text())}</a></li>' for h in headings)
        return f"<ul>{''.join(items)}</ul>"

    def contents(self, here: Path | None) -> str:
        def item(path: Path) -> str:
            if path == here:
                return f'<li aria-current="page">{self.link(path)}{self.sections(path)}</li>'
            return f"<li>{self.link(path)}</li>"

        return "".join(f"<ul>{''.join(map(item, part))}</ul>" for part in (self.course, self.manual))

    def turns(self, path: Path) -> str:
        if path not in self.course:
            return ""
        at = self.course.index(path)
        before = self.link(self.course[at - 1], "← {}") if at else '<a href="index.html">← Contents</a>'
        return before + "".join(self.link(after, "{} →") for after in self.course[at + 1 : at + 2])

    def index(self) -> str:
        chapters = (f"<h2>{self.link(p)}</h2>{self.sections(p, quote(self.name(p)))}" for p in self.course)
        manual = "".join(f"<li>{self.link(path)}</li>" for path in self.manual)
        return f'<h1>{TITLE}</h1><div class="index">{"".join(chapters)}<h2>Manual</h2><ul>{manual}</ul></div>'

    def write(self) -> None:
        def save(name: str, title: str, body: str, here: Path | None = None) -> None:
            turns = self.turns(here) if here else ""
            page = PAGE.format(title=title, home=TITLE, contents=self.contents(here), body=body, turns=turns)
            (self.folder / name).write_text(page, encoding="utf-8")

        for path, body in self.pages.items():
            save(self.name(path), self.title(path), str(body), path)
        save("index.html", TITLE, self.index())
        style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
        colours = HtmlFormatter(style="default").get_token_style_defs(".highlight")
        (self.folder / "site.css").write_text("\n".join([*colours, style]), encoding="utf-8")

    def missing_anchors(self) -> list[str]:
        anchors = {self.name(p): {tag["id"] for tag in body.select("[id]")} for p, body in self.pages.items()}
        missing = []
        for path, body in self.pages.items():
            for tag in body.select("a[href*='#']"):
                page, _, anchor = str(tag["href"]).partition("#")
                if anchor not in anchors.get(page or self.name(path), {anchor}):
                    missing.append(f"{path.name} links to {tag['href']}, but there is no such heading")
        return missing


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("notebooks", type=Path, help="the folder of notebooks")
    parser.add_argument("site", type=Path, help="the folder to write")
    parser.add_argument("--no-execute", action="store_true", help="use the outputs stored in the notebooks")
    arguments = parser.parse_args()
    bodies = {}
    for path in notebooks_in([arguments.notebooks.resolve()]):
        notebook = tidy(nbformat.read(path, as_version=4)) if arguments.no_execute else execute(path)
        report(notebook, path)  # a stray warning on someone's machine should not cost them the study
        bodies[path] = notebook_body(notebook)
    site = Site(bodies, next(iter(bodies)).parent.parent, arguments.site)
    site.write()
    broken = site.broken + site.missing_anchors()
    for fault in broken:
        print(fault, file=sys.stderr)
    print(f"Wrote {len(site.pages) + 1} pages. Open {arguments.site / 'index.html'}")
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
