"""The public names for editors and type checkers, which cannot follow their loading on first use."""

from tranship import plots as plots
from tranship.analysis.comparison import compare as compare
from tranship.audit.claims.judge import judge as judge
from tranship.audit.fronts.pareto import dominating_plan as dominating_plan
from tranship.audit.fronts.pareto import pareto_front as pareto_front
from tranship.audit.ranges.membership import cost_membership as cost_membership
from tranship.audit.ranges.value_range import value_range as value_range
from tranship.audit.trial.trial import scenarios as scenarios
from tranship.audit.trial.trial import trial as trial
from tranship.audit.verification import verify as verify
from tranship.instances.files.plans.reading import read_plan as read_plan
from tranship.instances.files.reading import read as read
from tranship.instances.files.writing import to_frames as to_frames
from tranship.instances.files.writing import write as write
from tranship.instances.generate.generator import generate as generate
from tranship.methods.composing import compose as compose
from tranship.methods.plugins.registering import register as register
from tranship.methods.solving import solve as solve
from tranship.model.dicts.problems import from_dict as from_dict
from tranship.model.dicts.problems import to_dict as to_dict
from tranship.model.errors import InputError as InputError
from tranship.model.numbers.fermatean import Fermatean as Fermatean
from tranship.model.numbers.generalized import Generalized as Generalized
from tranship.model.numbers.hexagon import Hexagon as Hexagon
from tranship.model.numbers.interval import Interval as Interval
from tranship.model.numbers.intuitionistic import IntuitionisticPair as IntuitionisticPair
from tranship.model.numbers.intuitionistic import IntuitionisticTrapezoid as IntuitionisticTrapezoid
from tranship.model.numbers.intuitionistic import IntuitionisticTriangle as IntuitionisticTriangle
from tranship.model.numbers.neutrosophic import NeutrosophicTrapezoid as NeutrosophicTrapezoid
from tranship.model.numbers.neutrosophic import NeutrosophicTriple as NeutrosophicTriple
from tranship.model.numbers.octagon import Octagon as Octagon
from tranship.model.numbers.own_rankings import register_ranking as register_ranking
from tranship.model.numbers.pentagon import Pentagon as Pentagon
from tranship.model.numbers.pythagorean import Pythagorean as Pythagorean
from tranship.model.numbers.trapezoid import Trapezoid as Trapezoid
from tranship.model.numbers.triangle import Triangle as Triangle
from tranship.model.problem import Transportation as Transportation
from tranship.model.problem import Transshipment as Transshipment
from tranship.model.solution import Solution as Solution
from tranship.model.status import Status as Status
from tranship.runner.refuting.search import refute as refute
from tranship.runner.running import run as run
from tranship.runner.store.loading import load_instance as load_instance
from tranship.runner.store.loading import load_results as load_results

__version__: str
