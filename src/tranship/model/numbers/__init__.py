"""One file a kind of number, with the rankings and the notation that they share.

Importing a kind's file here registers it.
"""

from tranship.model.numbers import crisp as crisp
from tranship.model.numbers import fermatean as fermatean
from tranship.model.numbers import generalized as generalized
from tranship.model.numbers import hexagon as hexagon
from tranship.model.numbers import interval as interval
from tranship.model.numbers import intuitionistic as intuitionistic
from tranship.model.numbers import neutrosophic as neutrosophic
from tranship.model.numbers import octagon as octagon
from tranship.model.numbers import pentagon as pentagon
from tranship.model.numbers import pythagorean as pythagorean
from tranship.model.numbers import trapezoid as trapezoid
from tranship.model.numbers import triangle as triangle
