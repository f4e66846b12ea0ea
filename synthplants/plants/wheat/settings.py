"""The settings of `plant=wheat`."""

from dataclasses import dataclass, fields, replace
from typing import Any

from synthplants.config.settings import Rule, choice, number, preset, section, setting
from synthplants.errors import ConfigError

AWNS = ("awned", "tipped", "awnless")
SPECIES = ("bread", "durum", "spelt", "emmer", "einkorn")
_OF_SPECIES = "species"  # a setting with this value takes the range that `by_species` gives it
_USUAL_INTERNODE_MM = 4.0  # the density at which a species' `spikelet_angle` holds


def _or_species(declared: Any) -> Any:
    """The same setting, which may also be the word `species`."""
    rule: Rule = declared.metadata["rule"]

    def parse(raw: Any) -> Any:
        return raw if raw == _OF_SPECIES else rule.parse(raw)

    return setting(parse, f"{rule.allowed}, or {_OF_SPECIES}", rule.doc, bounds=rule.bounds)


def _number(low: float, high: float, doc: str, *, integer: bool = False) -> Any:
    return _or_species(number(low, high, doc, integer=integer))


@dataclass(frozen=True)
class SpeciesSettings:
    """The settings in which the species of wheat differ."""

    spikelets: int = _number(2, 60, "Spikelets, one to a node, with the sterile and the terminal ones", integer=True)
    internode_mm: float = _number(1, 12, "Mean length of a rachis segment")
    spikelet_angle: float = _number(0, 70, "Degrees between a spikelet and the ear's axis, in mid ear")
    standoff: float = _number(
        -0.5, 0.5, "From a node out to its spikelet, in floret widths; below 0 the rows interlock and hide the rachis"
    )
    florets: float = _number(1, 5, "Mean florets of a spikelet in mid ear; there are fewer towards both ends")
    fan_angle: float = _number(0, 60, "Degrees that the outer florets spread to each side of their spikelet")
    floret_mm: float = _number(4, 20, "Length of an outer floret in mid ear")
    plumpness: float = _number(0.15, 0.7, "A filled floret's width over its length")
    glume_size: float = _number(0.4, 1.2, "A glume's length over that of its floret")
    glume_width: float = _number(0.2, 1.2, "A glume's width over that of its floret")
    shoulder: float = _number(0, 1, "A glume's top: 0 tapers to a point, and 1 is cut off square")
    keel: float = _number(0, 1, "How far the rib along a glume's back stands out")
    beak_mm: float = _number(0, 20, "Length of the point on an awned ear's glumes")
    base_taper: float = _number(0, 0.6, "How much smaller the lowest fertile spikelet is")
    awns: str = _or_species(choice(AWNS, "Long awns throughout, short ones at the tip, or none"))
    awn_mm: float = _number(1, 200, "Length of an awned ear's longest awns")
    awn_width_mm: float = _number(0.1, 2, "An awn's width at its base")
    awn_angle: float = _number(-20, 80, "Degrees between an awn and the ear's axis, seen from the side")
    awn_disorder: float = _number(0, 5, "Scatter in the awns' directions and bends; 0 combs them")
    broken_awns: float = _number(0, 1, "Share of awns that have snapped")
    stalk_mm: float = _number(0.5, 6, "Diameter of the stalk below the ear")


_SPECIES_SETTINGS = tuple(item.name for item in fields(SpeciesSettings))


@dataclass(frozen=True)
class BySpecies:
    bread: SpeciesSettings = section(SpeciesSettings, "Triticum aestivum, with club wheat")
    durum: SpeciesSettings = section(SpeciesSettings, "Triticum durum")
    spelt: SpeciesSettings = section(SpeciesSettings, "Triticum spelta")
    emmer: SpeciesSettings = section(SpeciesSettings, "Triticum dicoccum")
    einkorn: SpeciesSettings = section(SpeciesSettings, "Triticum monococcum")

    def __post_init__(self) -> None:
        for species in SPECIES:
            for name in _SPECIES_SETTINGS:
                if getattr(getattr(self, species), name) == _OF_SPECIES:
                    raise ConfigError(f"plant.by_species.{species}.{name}=species refers to itself. Give it a value.")


@dataclass(frozen=True)
class WheatSettings(SpeciesSettings):
    DEFAULTS = "plant/wheat"
    DRAWN_FOR_EACH = ("by_species",)  # `draws=true` reports the values that an ear takes, and not every species' draw

    species: str = choice(SPECIES, "Whose ranges the settings with the value `species` take", default="bread")
    by_species: BySpecies = section(BySpecies, "Those ranges")
    preset: str = preset("The ear's density: lax, common, compact, club, or natural for that of its species")

    sterile: int = number(0, 10, "Small sterile spikelets at the base; the terminal one is never sterile", integer=True)
    sterile_size: float = number(0.2, 1, "The lowest sterile spikelet's length over that of one in mid ear")
    crowding: float = number(-0.6, 0.8, "How much shorter the segments are at the tip than at the base")
    taper: float = number(0, 0.6, "How much smaller the spikelets are at the tip")
    awn_curve: float = number(-60, 90, "Degrees that an awn bends outwards along its length")
    hair_mm: float = number(0, 3, "Length of the hairs on the glumes; 0 for none", default=0)

    peduncle_mm: float = number(1, 500, "Length of the stalk below the ear")
    stalk_bend: float = number(-120, 120, "Degrees that the stalk bends")
    nod: float = number(-180, 180, "Degrees that the ear bends from its collar to its tip")
    nod_shift: float = number(-1, 1, "Where it bends most: -1 at the collar, 0 evenly, 1 at the tip", default=0)
    twist: float = number(-360, 360, "Degrees that the rows turn from the ear's base to its tip")
    irregularity: float = number(0, 3, "Scatter in size, pose and colour between spikelets; 0 for none")

    ripeness: float = number(0, 1, "0 is green at flowering; grains are full at 0.5; 1 is dry straw")
    green_hue: float = number(40, 160, "Hue of the unripe ear, in degrees")
    ripe_hue: float = number(15, 70, "Hue of the ripe ear, in degrees")
    saturation: float = number(0, 1, "Saturation of its colour")
    brightness: float = number(0.1, 1, "Brightness of the ripe ear; a green one is darker")
    redness: float = number(0, 1, "Red-brown pigment in the ripe husks and awns", default=0)
    blackness: float = number(0, 1, "Black pigment in the ripe husks, whose margins stay paler", default=0)
    awn_blackness: float = number(0, 1, "Black pigment in the ripe awns", default=0)
    wax: float = number(0, 1, "Blue-grey bloom on the backs of the husks", default=0)
    late_glumes: float = number(0, 1, "Ripeness by which the bases of the lower glumes lag behind the ear")
    browning: float = number(0, 3, "Strength of the tan patches that weather leaves on a dry ear")
    crease_depth: float = number(0, 3, "How much deeper the colour is where one husk passes under another")
    pale_flanks: float = number(0, 1, "How much lighter a husk's papery flanks are than its keel")
    gloss: float = number(0, 1, "Strength of the husks' sheen")


def with_species_values(drawn: WheatSettings) -> WheatSettings:
    """A draw of the settings, with the drawn species' value in place of each word `species`."""
    own = getattr(drawn.by_species, drawn.species)
    values = {name: getattr(own, name) for name in _SPECIES_SETTINGS if getattr(drawn, name) == _OF_SPECIES}
    if "spikelet_angle" in values:  # crowded spikelets push each other away from the rachis
        crowded = _USUAL_INTERNODE_MM / values.get("internode_mm", drawn.internode_mm)
        values["spikelet_angle"] = min(own.spikelet_angle * crowded**0.8, 70)
    return replace(drawn, **values)
