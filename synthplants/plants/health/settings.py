"""The `health` config group."""

from dataclasses import dataclass

from synthplants.config.distributions import Fixed
from synthplants.config.settings import choice, number, section
from synthplants.plants.health.symptoms import FAMILIES, SYMPTOMS

NO_SYMPTOM = "none"
_NAMES = (NO_SYMPTOM, *FAMILIES, *SYMPTOMS)


@dataclass(frozen=True)
class LookAlikes:
    """The chance that a sample's plants have each. All are labelled healthy."""

    glare: float = number(0, 1, "Wet or waxy blades, which mirror the lamp")
    water_drops: float = number(0, 1, "Drops of rain or dew")
    soil_splash: float = number(0, 1, "Specks of soil, most on the oldest leaves")
    dust: float = number(0, 1, "A pale, uneven film")
    pale_veins: float = number(0, 1, "Yellowish veins")
    mottling: float = number(0, 1, "Patches of a lighter or darker green")


@dataclass(frozen=True)
class Health:
    """`severity` and `wilting` are drawn for each plant. The rest is shared by the plants of a sample."""

    DEFAULTS = "health/none"

    symptom: str = choice(_NAMES, "A family of symptoms, from which one that suits the blades is drawn, or one symptom")
    severity: float = number(0, 1, "Share of the plant's blade area that has symptoms")
    incidence: float = number(0, 1, "Chance that a plant has any; the others have a severity of 0")
    second_symptom: str = choice(_NAMES, "A further symptom on the same plants")
    second_share: float = number(0, 1, "Its share of the severity")
    lesion_size: float = number(0.1, 10, "Factor on the width and length of spots, pustules and mines")
    clustering: float = number(0, 1, "Chance that a spot lies beside an earlier one")
    unevenness: float = number(0, 4, "How much leaves differ: the standard deviation of the log of their disease")
    wilting: float = number(0, 1, "How far the leaves hang; at 1 their tips point nearly straight down")
    look_alikes: LookAlikes = section(LookAlikes, "Healthy things that resemble symptoms")

    @property
    def changes_nothing(self) -> bool:
        """Whether no draw of these ranges can alter a plant."""
        no_symptom = self.symptom == Fixed(NO_SYMPTOM) and self.second_symptom == Fixed(NO_SYMPTOM)
        return no_symptom and all(value == Fixed(0) for value in (self.wilting, *self._look_alike_chances()))

    def _look_alike_chances(self) -> list[float]:
        return [getattr(self.look_alikes, name) for name in LookAlikes.__dataclass_fields__]
