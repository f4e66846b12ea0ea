"""What the picture makers share. It makes no picture of its own."""

from PIL import Image, ImageDraw, ImageFont

from synthplants import Pipeline

SIDE = 256  # pixels of one tile
# The defaults also give small, blurred and padded plants, which teach a network much and a reader little.
SHARP = [f"camera.effects.{effect}=0" for effect in ("blur", "low_resolution", "jpeg", "padding")]


def rendered(overrides, index, side=SIDE, config_dir=None):
    """At twice the size of its tile."""
    return Pipeline([*overrides.split(), *SHARP, f"size={2 * side}"], config_dir=config_dir).sample(index)


def tile(pixels, caption="", side=SIDE):
    picture = Image.fromarray(pixels).resize((side, side), Image.Resampling.BOX)
    ImageDraw.Draw(picture).text((6, 4), caption, "white", ImageFont.load_default(17), stroke_width=2, stroke_fill=0)
    return picture


def grid(tiles, columns=6):
    side = tiles[0].width
    sheet = Image.new("RGB", (columns * side, -(-len(tiles) // columns) * side))
    for place, picture in enumerate(tiles):
        sheet.paste(picture, (place % columns * side, place // columns * side))
    return sheet
