"""The installed pyrender's modules, without its `__init__`: `pyrender_core.primitive` is `pyrender.primitive`.

`import pyrender` also loads its window viewer and its scene graph, and with those pyglet, Tk, trimesh and NetworkX.
Those would cost each worker memory and time, and a headless machine further system libraries.
"""

from importlib.util import find_spec

_spec = find_spec("pyrender")
if _spec is None or _spec.submodule_search_locations is None:
    raise ModuleNotFoundError("No module named 'pyrender'", name="pyrender")
__path__ = list(_spec.submodule_search_locations)
