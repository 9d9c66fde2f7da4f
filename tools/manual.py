"""Makes the manual that is installed, which the dialogs' Help opens: docs/ as HTML, and a page for
each filter with its recipes and settings.

    python3 tools/manual.py FOLDER
"""

import re
import shutil
import sys
from pathlib import Path

import markdown

ROOT = Path(__file__).resolve().parent.parent
STYLE = """
:root { color-scheme: light dark }
body { font: 16px/1.5 sans-serif; max-width: 60em; margin: 1em auto; padding: 0 1em }
img { max-width: 100% }
pre { overflow-x: auto }
table { border-collapse: collapse }
td, th { border: 1px solid gray; padding: 0.2em 0.5em; text-align: left; vertical-align: top }
"""
MENU = "[Strata](index.md) · [Using](using.md) · [The dialog](dialog.md) · " \
    "[Reference](reference.md) · [Scripting](scripting.md)\n\n"


def write(folder: Path, name: str, text: str) -> None:
    title = text.partition("\n")[0].lstrip("# ")
    text = (MENU + text).replace("](docs/", "](").replace("](COPYING)", "](COPYING.txt)")
    text = re.sub(r"\]\((\.\./)?samples/README", "](samples", text)
    body = markdown.markdown(re.sub(r"\.md(?=[)#])", ".html", text),
                             extensions=["tables", "fenced_code", "toc"])
    (folder / f"{name}.html").write_text(
        f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{title}</title>\n'
        f"<style>{STYLE}</style>\n{body}\n</html>\n", encoding="utf-8")


def filter_page(section: str, using: str) -> str:
    """`section` is the filter's in the reference."""
    title, _, rest = section.partition("\n")
    opening, bar, settings = rest.partition("| Name |")
    recipes = [recipe for recipe in re.split(r"\n(?=\*\*)", using.split("## Recipes")[1]
                                             .split("\n## ")[0])
               if title in " ".join(recipe.split())]
    advice = "\n## Recipes\n\n" + "\n".join(recipes) if recipes else ""
    return f"# {title}\n{opening}{advice}\n\n## Settings\n\n{bar}{settings}"


def main(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(ROOT / "docs/images", folder / "images")
    shutil.copy(ROOT / "COPYING", folder / "COPYING.txt")
    files = {file.stem: file for file in (ROOT / "docs").glob("*.md")}
    files.update(index=ROOT / "README.md", samples=ROOT / "samples/README.md")
    pages = {name: file.read_text(encoding="utf-8") for name, file in files.items()}
    for section in pages["reference"].split("\n## ")[1:]:
        pages[re.findall(r"`strata (\S+)`", section)[0]] = filter_page(section, pages["using"])
    for name, text in pages.items():
        write(folder, name, text)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
