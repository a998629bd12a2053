"""Pathfence's public API. What is not named in `__all__` may change between releases.

>>> import pathfence
>>> pathfence.verify([[1], [-1]]).verdict
'confirmed'
"""

import importlib
from typing import TYPE_CHECKING

from pathfence._name_clashes import load as _load

_load("reduction")
_load("cnf")

__version__: str = importlib.import_module("reduction.version").VERSION

if TYPE_CHECKING:
    from pathfence._api import *  # noqa: F403
else:
    # The API is loaded on first use, so that the command loads only what it needs.

    def __getattr__(name: str) -> object:
        if name.startswith("_") and name != "__all__":
            raise AttributeError(f"module 'pathfence' has no attribute {name!r}")
        api = importlib.import_module("pathfence._api")
        globals().update({public: getattr(api, public) for public in ["__all__", *api.__all__]})
        if name not in globals():
            raise AttributeError(f"module 'pathfence' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
