"""Import large libraries sooner than Python would by itself."""

import gc
from importlib import import_module


def import_quickly(module: str) -> None:
    """Without the collector, whose rounds over all that an import makes would take a fifth of its time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        import_module(module)
    finally:
        if enabled:
            gc.enable()
