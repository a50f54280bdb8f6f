"""Compare methods for transportation and transshipment problems on large batches of instances.

The names here are the public API. Modules below this package are private, unless the manual names them.
"""

from importlib import import_module as _import_module

__version__ = "0.1.0"

# Each name loads on first use, so that the command line starts without Numba or pandas.
_HOMES = {
    "InputError": "model.errors",
    "Interval": "model.interval",
    "Solution": "model.solution",
    "Status": "model.status",
    "Transportation": "model.problem",
    "Transshipment": "model.problem",
    "Trapezoid": "model.fuzzy",
    "Triangle": "model.fuzzy",
    "compare": "analysis.comparison",
    "cost_membership": "audit.membership",
    "dominating_plan": "audit.pareto",
    "from_dict": "model.notation",
    "generate": "instances.generator",
    "judge": "audit.claims",
    "load_instance": "experiment.results",
    "load_results": "experiment.results",
    "pareto_front": "audit.pareto",
    "read": "instances.reading",
    "read_plan": "instances.files.plans",
    "register": "methods.custom",
    "run": "experiment.runner",
    "scenarios": "audit.trial.surface",
    "solve": "methods.solving",
    "to_dict": "model.notation",
    "to_frames": "instances.writing",
    "trial": "audit.trial.surface",
    "value_range": "audit.value_range",
    "verify": "audit.verification",
    "write": "instances.writing",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name == "plots":
        return _import_module("tranship.plots")
    if name not in _HOMES:
        raise AttributeError(f"module 'tranship' has no attribute {name!r}")
    globals()[name] = found = getattr(_import_module(f"tranship.{_HOMES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
