"""Grows one ear of wheat."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import draw
from synthplants.config.recording import note_used
from synthplants.config.settings import rules_of
from synthplants.core.plant import Organs, Plant, SpeciesFacts
from synthplants.plants.ears.axis import PEDUNCLE_ID
from synthplants.plants.ears.on_stalk import EarShape, for_stalk
from synthplants.plants.wheat.husks import Husks, arrange_husks
from synthplants.plants.wheat.layout import Ear, lay_out
from synthplants.plants.wheat.on_stalk import ear_on_stalk
from synthplants.plants.wheat.settings import SpeciesSettings, WheatSettings, with_species_values
from synthplants.plants.wheat.surfaces import build_mesh


@dataclass(frozen=True)
class Wheat(WheatSettings):
    species_names = ("wheat",)
    FACTS = SpeciesFacts(kinds=("node", "peduncle", "spikelet"), bearers=("node",), form="ear")
    KIND_ON_STALK = "ear"

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        drawn = with_species_values(draw(self, rng))
        note_used(self, {name: getattr(drawn, name) for name in rules_of(SpeciesSettings)})
        ear = lay_out(drawn, rng, progress)
        glumes, florets = arrange_husks(ear, drawn, rng)
        traits = {
            "species": "wheat",
            "wheat_species": drawn.species,
            "form": _form(drawn),
            "awns": drawn.awns,
            "ripeness": round(ear.ripeness, 4),
            "rachis_mm": round(drawn.spikelets * drawn.internode_mm, 4),
            "internode_mm": round(drawn.internode_mm, 4),
        }
        return Plant(
            build_mesh(ear, glumes, florets, drawn, rng, detail),
            (*ear.axis.organs(), _spikelets(ear, florets)),
            traits,
            tallies={"fertile_spikelet": ear.ids[ear.fertile]},
            cut_stalk=PEDUNCLE_ID,
        )

    def on_stalk(self, rng: np.random.Generator, ripeness: float, pixels_per_mm: float) -> EarShape:
        """See `EarModel`."""
        return ear_on_stalk(for_stalk(with_species_values(self), ripeness, stalk_bend=0.0), rng, pixels_per_mm)


def _form(drawn: WheatSettings) -> str:
    """The preset's name. An ear of its species' own density is named after the preset that has such internodes."""
    if drawn.preset != "natural":
        return drawn.preset
    if drawn.internode_mm < 2.8 and drawn.species == "bread":
        return "club"
    return "compact" if drawn.internode_mm < 3.8 else "common" if drawn.internode_mm < 5.1 else "lax"


def _spikelets(ear: Ear, florets: Husks) -> Organs:
    count = len(ear.ids)
    number = np.arange(1, count + 1)
    reach = ((florets.tip - ear.base[florets.spikelet]) * ear.direction[florets.spikelet]).sum(axis=1)
    length, awn = np.zeros(count), np.zeros(count)
    np.maximum.at(length, florets.spikelet, reach)
    np.maximum.at(awn, florets.spikelet, florets.bristle)
    return Organs(
        "spikelet",
        ids=ear.ids,
        parent=ear.axis.node_ids,
        base=ear.base,
        tip=ear.base + ear.direction * length[:, None],
        codes=lambda: [f"s{k}" for k in range(1, count + 1)],
        fields={
            "node": number,
            "fertile": ear.fertile,
            "terminal": number == count,
            "florets": ear.florets,
            "length_mm": length,
            "awn_mm": awn,
            "angle_deg": np.degrees(ear.tilt),
        },
    )
