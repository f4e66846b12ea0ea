"""The looks of symptoms, and of healthy things that resemble them. None of them stands for a named pathogen."""

from synthplants.plants.health.looks import Front, Look, Paint, Spots, ranges
from synthplants.plants.health.states import HEALTHY, LESION, YELLOWED

# Hue in degrees, saturation and value, as on a blade of middling brightness.
_HALO = ((62, 0.78, 0.56), (55, 0.82, 0.62), (47, 0.82, 0.66), (40, 0.72, 0.58))
_CHLOROSIS = ((64, 0.62, 0.66), (56, 0.7, 0.72), (50, 0.66, 0.78))
_ORANGE = ((52, 0.6, 0.66), (46, 0.78, 0.68), (40, 0.84, 0.7), (32, 0.8, 0.68))
_RUST = ((36, 0.85, 0.8), (26, 0.85, 0.66), (18, 0.72, 0.42))
_DARK = ((-15, 0.35, 0.16), (8, 0.5, 0.2), (20, 0.62, 0.27), (20, 0.7, 0.38), (28, 0.72, 0.45))
_BROWN = ((10, 0.45, 0.2), (18, 0.58, 0.32), (24, 0.62, 0.44), (31, 0.58, 0.56))
_TAN = ((26, 0.55, 0.52), (34, 0.48, 0.64), (40, 0.34, 0.72), (40, 0.14, 0.7))
_STRAW = ((30, 0.52, 0.62), (40, 0.48, 0.7), (50, 0.5, 0.72), (45, 0.32, 0.76), (48, 0.16, 0.78))
_WATER_SOAKED = ((80, 0.5, 0.36), (62, 0.5, 0.46), (54, 0.72, 0.62))
_WHITE = ((100, 0.08, 0.82), (60, 0.05, 0.9), (45, 0.14, 0.84))
_PARCHMENT = ((75, 0.3, 0.74), (52, 0.25, 0.8), (42, 0.36, 0.7))
_SOIL = ((32, 0.3, 0.42), (38, 0.24, 0.55), (42, 0.14, 0.62))
_PALE_GREEN = ((82, 0.4, 0.7), (68, 0.55, 0.68), (60, 0.62, 0.68))
_OTHER_GREEN = ((115, 0.6, 0.24), (95, 0.7, 0.36), (76, 0.8, 0.54))
_SHADED_WATER = ((120, 0.5, 0.14),)
_GLINT = ((200, 0.05, 1.1),)

_LESIONS = {
    "round_spots": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.04, 0.15)", smallest=[0.2, 0.55], youth=[0.1, 0.7], elongation=[1, 1.3],
               turn=[0, 1.5], roughness=[0.04, 0.16], at_margin=[0, 0.15]),
        ranges(Paint, halo_color=_HALO, rim_color=_DARK, body_color=_BROWN, eye_color=_TAN,
               halo="triangular(-0.3, 0.12, 0.5)", rim=[0.08, 0.3], eye=[0.5, 1.3], softness=[0.08, 0.3],
               blending=[0.08, 0.3], halo_opacity=[0.6, 1]),
    ),
    "specks": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.018, 0.05)", smallest=[0.35, 0.6], youth=[0, 0.3], elongation=[1, 1.4],
               roughness=[0.05, 0.2]),
        ranges(Paint, halo_color=_HALO, rim_color=_DARK, halo="triangular(-0.3, 0.2, 0.5)", softness=[0.1, 0.35],
               blending=[0.15, 0.35]),
    ),
    "ringed_spots": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.1, 0.26)", youth=[0.4, 0.9], elongation=[1, 1.3], turn=[0, 1.5],
               roughness=[0.04, 0.11], at_margin=[0, 0.3]),
        ranges(Paint, halo_color=_HALO, rim_color=_DARK, body_color=_BROWN[1:], eye_color=_TAN, halo=[0.05, 0.35],
               rim=[0.04, 0.15], eye=[0.6, 1.2], rings=[0.12, 0.3], softness=[0.06, 0.25], mottling=[0.2, 0.6]),
    ),
    "angular_spots": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.05, 0.15)", smallest=[0.35, 0.6], youth=[0.2, 0.7], elongation=[1, 1.6],
               boxy=[0.6, 1], turn=0.3, slant=[0.7, 1], roughness=[0.04, 0.12], vein_barrier=[0.5, 0.9]),
        ranges(Paint, halo_color=_HALO, rim_color=_BROWN, body_color=_BROWN + _TAN, halo="triangular(-0.2, 0.1, 0.7)",
               rim=[0.1, 0.3], softness=[0.04, 0.15], blending=[0.1, 0.3], veins=-0.3),
    ),
    "spindles": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.04, 0.14)", smallest=[0.2, 0.5], youth=[0.2, 0.6],
               elongation="loguniform(2, 5.5)", pointed=[0.3, 0.9], roughness=[0.03, 0.1], at_margin=[0, 0.25]),
        ranges(Paint, halo_color=_HALO, rim_color=_DARK[2:], body_color=_TAN, eye_color=_STRAW,
               halo="triangular(-0.1, 0.15, 0.45)", rim=[0.15, 0.4], eye=[0.6, 1.1], softness=[0.08, 0.3],
               blending=[0.1, 0.25]),
    ),
    "stripes": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.015, 0.09)", smallest=[0.4, 0.7], youth=[0.2, 0.8],
               elongation="loguniform(7, 40)", boxy=[0.3, 1], roughness=[0.04, 0.14], at_margin=[0, 0.4]),
        ranges(Paint, halo_color=_HALO + _ORANGE[2:], rim_color=_BROWN[1:], body_color=_BROWN[2:] + _STRAW,
               halo="triangular(-0.2, 0.2, 0.8)", rim=[0, 0.25], softness=[0.08, 0.3], blending=[0.1, 0.3]),
    ),
    "pustules": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.018, 0.045)", smallest=[0.5, 0.75], youth=[0, 0.5], elongation=[1, 1.3]),
        ranges(Paint, halo_color=_HALO, rim_color=_RUST, body_color=_RUST, speckle_color=_RUST[:2],
               halo="triangular(-0.2, 0.2, 0.45)", rim=[0.2, 0.4], softness=[0.1, 0.35], blending=0.2, speckles=0.5,
               veins=0),
    ),
    "rust_patches": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.04, 0.14)", smallest=[0.25, 0.55], youth=[0.3, 0.9], elongation=[1, 1.2],
               turn=1.5, roughness=[0.04, 0.15], at_margin=[0, 0.15]),
        ranges(Paint, halo_color=_HALO, rim_color=_ORANGE, body_color=_ORANGE, eye_color=_BROWN,
               speckle_color=_RUST[:2], halo=[0.1, 0.45], rim=0.2, eye=[0.55, 1.6], softness=[0.2, 0.5],
               blending=[0.12, 0.3], halo_opacity=[0.6, 1], opacity=[0.7, 1], speckles=[0, 0.6], powder=[0, 0.35],
               veins=0),
    ),
    "yellow_flecks": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.03, 0.11)", smallest=[0.25, 0.55], youth=[0.1, 0.6], elongation=[1, 1.3],
               turn=1.5, roughness=[0.06, 0.2], at_margin=[0, 0.15]),
        ranges(Paint, halo_color=_HALO[:3], rim_color=_ORANGE[:3], eye_color=_BROWN[1:], halo=[0.15, 0.5],
               eye=[0.75, 2], softness=[0.2, 0.5], blending=[0.2, 0.4], halo_opacity=[0.45, 0.85], opacity=[0.45, 0.9],
               powder=[0, 0.3], veins=0),
    ),
    "blotches": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.1, 0.4)", smallest=[0.3, 0.6], youth=[0.3, 0.8], elongation=[1, 1.6],
               turn=1.5, roughness=[0.08, 0.2], at_margin=[0.3, 1]),
        ranges(Paint, halo_color=_WATER_SOAKED, rim_color=_DARK, body_color=_DARK[:2] + _BROWN + _TAN[:1],
               halo="triangular(-0.3, 0, 0.25)", rim=[0.05, 0.3], rings=[-0.15, 0.15], softness=[0.03, 0.15],
               blending=[0.05, 0.2], mottling=[0.6, 1.4], veins=-0.3),
    ),
    "tip_blight": Look(
        LESION,
        ranges(Front, from_tip=1, from_margin=[0.05, 0.35], one_sided=[0, 0.15], spares_veins=[0, 0.1],
               roughness=[0.02, 0.06], bumps=[2, 5]),
        ranges(Paint, halo_color=_HALO, rim_color=_BROWN, body_color=_BROWN[1:] + _STRAW, halo=[0.03, 0.25],
               rim=[0.02, 0.15], rings=[-0.1, 0.12], softness=[0.03, 0.12], blending=[0.04, 0.15],
               mottling=[0.5, 1.2]),
    ),
    "margin_blight": Look(
        LESION,
        ranges(Front, from_tip=[0.2, 1.2], from_margin=[0.25, 0.8], one_sided=[0.1, 0.7], roughness=[0.03, 0.09],
               bumps=[1.2, 3.5]),
        ranges(Paint, halo_color=_HALO + _ORANGE[2:], rim_color=_BROWN[2:] + _TAN[:2], body_color=_STRAW,
               halo="triangular(0, 0.1, 0.5)", rim=[0, 0.15], softness=[0.04, 0.18], blending=[0.05, 0.25],
               mottling=[0.3, 0.9]),
    ),
    "streak_blight": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.12, 0.4)", smallest=[0.45, 0.8], youth=[0.1, 0.6],
               elongation="loguniform(6, 30)", pointed=[0, 0.6], roughness=[0.05, 0.16], at_margin=[0.5, 1]),
        ranges(Paint, halo_color=_HALO + _ORANGE[1:], rim_color=_BROWN[2:] + _TAN[:2] + _ORANGE[::-1],
               body_color=_TAN[:2] + _STRAW, speckle_color=_BROWN, halo="triangular(-0.1, 0.1, 0.5)", rim=[0, 0.25],
               softness=[0.05, 0.3], blending=[0.08, 0.35], mottling=[0.3, 1], speckles=[0, 0.3], veins=[-0.3, 0.1]),
    ),
    "powdery_mildew": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.06, 0.22)", youth=[0.3, 0.8], elongation=[1, 1.2], turn=1.5,
               roughness=[0.08, 0.2]),
        ranges(Paint, halo_color=_WHITE, halo=0.3, blending=0.6, softness=[0.2, 0.5], halo_opacity=[0.45, 0.7],
               opacity=[0.7, 0.95], powder=[0.3, 0.7], fineness=[5, 9], mottling=0.3),
        oldest_first=0.6,
    ),
    "winding_mines": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.022, 0.05)", smallest=0.35, youth=0.3, roughness=0.03, winding=True),
        ranges(Paint, halo_color=_PARCHMENT, eye_color=_BROWN, eye=[0.7, 1.1], softness=0.15, halo_opacity=0.9,
               opacity=0.9, veins=0),
        oldest_first=0.4,
    ),
    "blotch_mines": Look(
        LESION,
        ranges(Spots, radius="loguniform(0.08, 0.26)", smallest=[0.3, 0.6], youth=[0, 0.4], elongation=[1, 1.6],
               turn=1.5, boxy=[0, 0.7], roughness=[0.14, 0.28], vein_barrier=[0.05, 0.3], at_margin=[0, 0.3]),
        ranges(Paint, halo_color=_HALO, rim_color=_DARK[1:] + _BROWN[2:], body_color=_BROWN + _TAN[:2],
               speckle_color=_DARK, halo="triangular(-0.3, 0, 0.25)", halo_opacity=[0.6, 1], rim=[0.1, 0.45],
               softness=[0.04, 0.16], blending=[0.08, 0.3], mottling=[0.7, 1.6], speckles=[0, 0.6]),
        oldest_first=0.4,
    ),
}  # fmt: skip

_STRESSES = {
    "interveinal_yellowing": Look(
        YELLOWED,
        ranges(Front, from_tip=[0, 0.2], from_margin=[0, 0.2], spares_veins=[1, 1.6], roughness=[0.03, 0.08]),
        ranges(Paint, halo_color=_CHLOROSIS, halo=99, softness=[0.3, 0.6], halo_opacity=[0.8, 1], veins=0),
        oldest_first=-1.0,
    ),
    "old_leaf_yellowing": Look(
        YELLOWED,
        ranges(Front, from_tip=[0.5, 1], from_margin=[-0.25, 0.3], spares_veins=[0.05, 0.3], roughness=[0.02, 0.07],
               leaf_by_leaf=[0.3, 0.6]),
        ranges(Paint, halo_color=_CHLOROSIS, rim_color=_TAN[:2], body_color=_STRAW, halo=[0.7, 1.4],
               softness=[0.25, 0.6], blending=0.15, veins=0),
        oldest_first=4.0,
    ),
    "scorched_margins": Look(
        YELLOWED,
        ranges(Front, from_tip=[0.2, 0.5], from_margin=1, spares_veins=[0.05, 0.35], roughness=[0.03, 0.08],
               bumps=[3, 6], leaf_by_leaf=[0.08, 0.2]),
        ranges(Paint, halo_color=_CHLOROSIS, rim_color=_BROWN[2:], body_color=_TAN[:3], halo=[0.1, 0.4], rim=0.15,
               softness=[0.1, 0.3]),
        oldest_first=1.5,
    ),
    "dead_leaves": Look(
        YELLOWED,
        ranges(Front, from_tip=0.9, from_margin=0.2, roughness=0.05, leaf_by_leaf=1.2),
        ranges(Paint, halo_color=_CHLOROSIS, rim_color=_TAN[:2], body_color=_BROWN[2:] + _STRAW[:3], halo=[0.1, 0.3],
               rim=0.15, softness=0.2, mottling=[0.6, 1.3], veins=-0.25),
        oldest_first=4.0,
    ),
}  # fmt: skip

SYMPTOMS = _LESIONS | _STRESSES

# A family's name stands for one of its symptoms: those for broad blades, then those for grasses. Repeats weigh more.
FAMILIES = {
    "spots": (
        ("round_spots", "round_spots", "specks", "ringed_spots", "angular_spots"),
        ("round_spots", "round_spots", "specks", "spindles", "spindles", "stripes"),
    ),
    "rust": (("pustules", "rust_patches", "rust_patches", "yellow_flecks"), ("pustules",)),
    "blight": (
        ("blotches", "blotches", "tip_blight", "margin_blight"),
        ("margin_blight", "streak_blight", "streak_blight", "tip_blight"),
    ),
    "mildew": (("powdery_mildew",),) * 2,
    "mines": (("winding_mines", "blotch_mines"),) * 2,
    "deficiency": (("interveinal_yellowing", "old_leaf_yellowing", "scorched_margins"),) * 2,
    "drought": (("scorched_margins", "dead_leaves"),) * 2,
}

# Each with the least and the greatest share of the blades that it covers. They are painted in this order.
LOOK_ALIKES = {
    "mottling": (
        Look(
            HEALTHY,
            ranges(Front, from_tip=[-2, 2], spares_veins=[0, 1.5], roughness=0.5, bumps="loguniform(1, 7)",
                   leaf_by_leaf=0),
            ranges(Paint, halo_color=_OTHER_GREEN, halo=99, softness=1.6, halo_opacity=[0.25, 0.65], veins=0.3),
        ),
        (0.2, 0.5),
    ),
    "pale_veins": (
        Look(
            HEALTHY,
            ranges(Front, from_tip=-0.15, spares_veins=-1, roughness=0.02, leaf_by_leaf=0),
            ranges(Paint, halo_color=_PALE_GREEN, halo=99, softness=0.8, halo_opacity=[0.4, 0.9], veins=0),
        ),
        (0.03, 0.08),
    ),
    "dust": (
        Look(
            HEALTHY,
            ranges(Front, spares_veins=[-1, 0], roughness=0.5, bumps=[1, 3], leaf_by_leaf=0.2),
            ranges(Paint, halo_color=_SOIL[1:], halo=99, softness=1.6, halo_opacity=[0.15, 0.45], powder=0.7,
                   fineness=9),
        ),
        (0.25, 0.6),
    ),
    "soil_splash": (
        Look(
            HEALTHY,
            ranges(Spots, radius="loguniform(0.012, 0.035)", smallest=0.2, youth=0, elongation=[1, 1.8], turn=1.5,
                   roughness=0.25),
            ranges(Paint, halo_color=_SOIL, halo=99, softness=0.15, halo_opacity=[0.6, 0.95], powder=0.3, veins=0),
            oldest_first=2.0,
        ),
        (0.004, 0.025),
    ),
    "water_drops": (
        Look(
            HEALTHY,
            ranges(Spots, radius="loguniform(0.025, 0.07)", youth=0, roughness=0.02),
            ranges(Paint, halo_color=_SHADED_WATER, rim_color=_PALE_GREEN[:1], eye_color=_GLINT, halo=0.3, eye=0.7,
                   softness=0.12, blending=0.15, halo_opacity=0.5, opacity=0.55, mottling=0.8, veins=0.4),
            oldest_first=0.0,
        ),
        (0.01, 0.06),
    ),
}  # fmt: skip
