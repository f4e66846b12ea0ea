"""Colour cards, rulers and written tags. White is 128, so a vertex colour is the colour of the paper."""

import string

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from synthplants.core.material import Texture
from synthplants.imaging.colors import hsv
from synthplants.textures.bank import banked

RULER_MM = 160
_CARDS, _TAGS = 12, 16
_SIDE = 128
_WHITE = (128, 128, 128)
_INKS = ((12, 12, 14), (40, 40, 42), (15, 22, 70), (85, 18, 18))


def color_card_texture(pick: float) -> Texture:
    """Six rows of four patches, one column of them grey. pick: in [0, 1)."""
    return _color_card(int(pick * _CARDS))


def tag_texture(pick: float) -> Texture:
    """A hole at the top, and handwriting, or print with a bar code. pick: in [0, 1)."""
    return _tag(int(pick * _TAGS))


@banked
def ruler_texture() -> Texture:
    """`RULER_MM` along u, with a tick for each mm and a number for each cm."""
    width = 1024
    image = Image.new("RGB", (width, _SIDE), _WHITE)
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(30)
    for mm in range(1, RULER_MM):
        x = mm * width / RULER_MM
        pen.line([(x, 0), (x, 50 if mm % 10 == 0 else 38 if mm % 5 == 0 else 24)], _INKS[0], 2)
        if mm % 10 == 0:
            pen.text((x - 10, 56), str(mm // 10), _INKS[0], font)
    return Texture(np.array(image))


@banked
def _color_card(number: int) -> Texture:
    rng = np.random.default_rng([number, *b"card"])
    image = Image.new("RGB", (_SIDE, _SIDE), (int(rng.choice([6, 10, 14, 30, 60, 120])),) * 3)
    pen, inset = ImageDraw.Draw(image), int(rng.integers(2))
    for row in range(6):
        for column in range(4):
            vivid = hsv(rng.uniform(0, 360), rng.uniform(0.3, 1), rng.uniform(0.35, 1))
            if rng.random() < 0.2:  # real cards have skin tones and oranges, which are close to the colour of straw
                vivid = hsv(rng.uniform(15, 48), rng.uniform(0.3, 0.9), rng.uniform(0.5, 1))
            color = np.full(3, 0.15 + 0.17 * row) if column == 3 else vivid
            left, top = 7 + 29 * column, 5 + 20 * row
            patch = (left + inset, top + inset, left + 25 - inset, top + 17 - inset)
            pen.rectangle(patch, tuple((128 * color).astype(int).tolist()))
    return Texture(np.array(image))


@banked
def _tag(number: int) -> Texture:
    rng = np.random.default_rng([number, *b"tag"])
    image = Image.new("RGB", (_SIDE, _SIDE), _WHITE)
    pen, ink = ImageDraw.Draw(image), _INKS[rng.integers(len(_INKS))]
    pen.ellipse((57, 11, 71, 20), _INKS[0])
    (_scribble if number % 3 else _print)(pen, ink, rng)
    return Texture(np.array(image))


def _scribble(pen: ImageDraw.ImageDraw, ink: tuple[int, int, int], rng: np.random.Generator) -> None:
    """A few looping strokes in a row, as large as will fit."""
    letters = int(rng.integers(1, 6))
    size, time = min(50, 100 / letters), np.linspace(0, 1, 24)
    for letter in range(letters):
        for _ in range(2):
            rate, phase = rng.uniform(2, 9, (2, 1)), rng.uniform(0, 2 * np.pi, (2, 1))
            x, y = np.sin(rate * time + phase)
            x, y = 64 + size * (letter - (letters - 1) / 2 + 0.4 * x), 76 + (8 + 0.35 * size) * y
            pen.line(list(zip(x.tolist(), y.tolist(), strict=True)), ink, int(rng.integers(2, 4)))


def _print(pen: ImageDraw.ImageDraw, ink: tuple[int, int, int], rng: np.random.Generator) -> None:
    font = ImageFont.load_default(20)
    for top in (34, 56):
        pen.text((14, top), "".join(rng.choice(list(string.ascii_uppercase + string.digits), 7)), ink, font)
    for left in range(14, 114, 2):
        if rng.random() < 0.5:
            pen.rectangle((left, 86, left + 1, 114), ink)
