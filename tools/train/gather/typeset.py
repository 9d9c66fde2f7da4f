"""Pages of type in many scripts, tables and music, for the networks that must leave them alone."""

import random
from collections.abc import Iterator
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

FONTS = Path("/usr/share/fonts")
PAGE_SIDE = 768
PAGES = 420
# ImageFont.Layout.BASIC, which Debian's stubs lack. It advances by whole pixels.
BASIC_LAYOUT = 0
LATIN_FOLDERS = ("truetype/dejavu", "truetype/liberation", "opentype/urw-base35")
# The fonts' names, the letters' code points, and the longest word.
SCRIPTS = (("*CJK-*.ttc", 0x4E00, 0x9FA0, 30), ("*CJK-*.ttc", 0x3041, 0x3093, 20),
           ("*CJK-*.ttc", 0xAC00, 0xD7A0, 5), ("Noto*Arabic-*", 0x627, 0x63A, 7),
           ("Noto*Devanagari-*", 0x915, 0x939, 6), ("Noto*Hebrew-*", 0x5D0, 0x5EA, 7),
           ("Noto*Thai-*", 0xE01, 0xE2E, 20), ("Noto*Tamil-*", 0xBAE, 0xBB5, 8),
           ("Liberation*", 0x430, 0x44F, 11), ("DejaVuSerif*", 0x430, 0x44F, 11),
           ("DejaVu*", 0x3B1, 0x3C9, 9), ("*Mono*", 0x30, 0x39, 6))


class Typesetter:
    def __init__(self, chance: random.Random) -> None:
        self.chance = chance
        self.prose = (Path(__file__).parent / "../../../COPYING").read_text().split()
        self.latin = sorted(path for name in LATIN_FOLDERS for path in (FONTS / name).glob("*.?tf"))
        self.fonts = {names: sorted(path for path in FONTS.rglob(names)
                                    if path.suffix in (".ttf", ".ttc", ".otf"))
                      for names, *_ in SCRIPTS}
        # A display sets each letter and each line on whole pixels.
        self.on_pixels = False

    def font(self, files: list[Path], size: int) -> ImageFont.FreeTypeFont:
        layout = BASIC_LAYOUT if self.on_pixels else None
        return ImageFont.truetype(str(self.chance.choice(files)), size, layout_engine=layout)

    def pitch(self, size: int, most: float) -> float:
        pitch = size * self.chance.uniform(1, most)
        return round(pitch) if self.on_pixels else pitch

    def script(self, size: int) -> tuple[ImageFont.FreeTypeFont, list[str]]:
        """A font, and words to set in it."""
        chance = self.chance
        if chance.random() < 0.55:
            words = [word.upper() for word in self.prose] if chance.random() < 0.1 else self.prose
            return self.font(self.latin, size), words
        names, first, last, longest = chance.choice(SCRIPTS)
        words = ["".join(chr(chance.randint(first, last))
                         for _ in range(chance.randint(1, longest)))
                 for _ in range(300)]
        return self.font(self.fonts[names], size), words

    def text(self, draw: ImageDraw.ImageDraw, size: int) -> None:
        chance = self.chance
        font, words = self.script(size)
        pitch = self.pitch(size, 1.35 if chance.random() < 0.7 else 2.2)
        table, underlined, leaders = (chance.random() < share for share in (0.15, 0.1, 0.08))
        columns = chance.randint(3, 8) if table else 1
        rule = max(1, round(size * chance.uniform(0.03, 0.12)))
        for row in range(int(PAGE_SIDE / pitch) + 1):
            y = row * pitch
            for column in range(columns):
                count = 1 if table else chance.randint(1, 4) if leaders else 2 * PAGE_SIDE // size
                line = " ".join(chance.choices(words, k=count))[:3 * PAGE_SIDE // size]
                if chance.random() < 0.95:
                    line += " ." * (2 * PAGE_SIDE // size) if leaders else ""
                    draw.text((column * PAGE_SIDE / columns + 4, y), line, 255, font)
            if underlined or (table and size % 2):
                draw.line((0, y, PAGE_SIDE, y), 255, rule)
        for column in range(1, columns):
            x = column * PAGE_SIDE // columns
            draw.line((x, 0, x, PAGE_SIDE), 255, rule)

    def listing(self, draw: ImageDraw.ImageDraw, size: int) -> None:
        """Every letter lies on one grid: typewritten prose, or columns of numbers."""
        chance = self.chance
        font = self.font(self.fonts["*Mono*"], size)
        digits = chance.choice(("", "", "0123456789abcdef", "0123456789", "01", "ACGT", "#.|-+o"))
        group, gap = chance.choice((1, 2, 2, 4, 5, 8)), " " * chance.randint(0, 2)
        pitch = self.pitch(size, 1.4 if chance.random() < 0.5 else 2.1)
        for row in range(int(PAGE_SIDE / pitch) + 1):
            count = 2 * PAGE_SIDE // size
            line = gap.join("".join(chance.choices(digits, k=group)) for _ in range(count)) \
                if digits else " ".join(chance.choices(self.prose, k=count))
            draw.text((2, row * pitch), line[:count], 255, font)

    def music(self, draw: ImageDraw.ImageDraw) -> None:
        chance = self.chance
        gap = chance.uniform(5, 24)
        rule = max(1, round(gap * chance.uniform(0.08, 0.2)))
        for top in range(0, PAGE_SIDE, int(gap * chance.uniform(7, 12))):
            for line in range(5):
                draw.line((0, top + line * gap, PAGE_SIDE, top + line * gap), 255, rule)
            step = int(gap * chance.uniform(1.8, 5))
            for x in range(0, PAGE_SIDE, step):
                y = top + chance.randint(-2, 9) * gap / 2
                draw.ellipse((x, y - gap / 2, x + 1.3 * gap, y + gap / 2), 255)
                draw.line((x + 1.25 * gap, y, x + 1.25 * gap, top - 1.5 * gap), 255, rule)
                for beam in range(chance.choice((0, 1, 2, 2))):
                    level = top - (1.5 - 0.75 * beam) * gap
                    draw.line((x + 1.25 * gap, level, x + 1.25 * gap + step, level), 255,
                              int(gap / 2))

    def page(self) -> Image.Image:
        self.on_pixels = self.chance.random() < 0.5
        jagged = self.on_pixels and self.chance.random() < 0.15
        page = Image.new("1" if jagged else "L", (PAGE_SIDE, PAGE_SIDE))
        draw = ImageDraw.Draw(page)
        if self.chance.random() < 0.08:
            self.music(draw)
        elif self.chance.random() < 0.5:
            self.listing(draw, round(8 * (3 if self.on_pixels else 6) ** self.chance.random()))
        else:
            self.text(draw, round(8 * 8 ** self.chance.random()))
        return page.convert("L")


def pages() -> Iterator[Image.Image]:
    """White ink on black."""
    typesetter = Typesetter(random.Random(1))
    return (typesetter.page() for _ in range(PAGES))
