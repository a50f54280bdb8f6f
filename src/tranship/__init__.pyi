"""The public names for editors and type checkers, which cannot follow their loading on first use."""

from tranship import plots as plots
from tranship.analysis.comparison import compare as compare
from tranship.audit.claims import judge as judge
from tranship.audit.membership import cost_membership as cost_membership
from tranship.audit.pareto import dominating_plan as dominating_plan
from tranship.audit.pareto import pareto_front as pareto_front
from tranship.audit.trial.surface import scenarios as scenarios
from tranship.audit.trial.surface import trial as trial
from tranship.audit.value_range import value_range as value_range
from tranship.audit.verification import verify as verify
from tranship.experiment.results import load_instance as load_instance
from tranship.experiment.results import load_results as load_results
from tranship.experiment.runner import run as run
from tranship.instances.files.plans import read_plan as read_plan
from tranship.instances.generator import generate as generate
from tranship.instances.reading import read as read
from tranship.instances.writing import to_frames as to_frames
from tranship.instances.writing import write as write
from tranship.methods.custom import register as register
from tranship.methods.solving import solve as solve
from tranship.model.errors import InputError as InputError
from tranship.model.fuzzy import Trapezoid as Trapezoid
from tranship.model.fuzzy import Triangle as Triangle
from tranship.model.interval import Interval as Interval
from tranship.model.notation import from_dict as from_dict
from tranship.model.notation import to_dict as to_dict
from tranship.model.problem import Transportation as Transportation
from tranship.model.problem import Transshipment as Transshipment
from tranship.model.solution import Solution as Solution
from tranship.model.status import Status as Status

__version__: str
