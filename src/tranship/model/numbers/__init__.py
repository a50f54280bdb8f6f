"""One file a kind of number, with the rankings and the notation that they share.

Importing a kind's file here registers it.
"""

from tranship.model.numbers import crisp as crisp
from tranship.model.numbers import interval as interval
from tranship.model.numbers import trapezoid as trapezoid
from tranship.model.numbers import triangle as triangle
