"""What the title of a table, or the heading of a column, says that its numbers are."""

import re
import unicodedata

from tranship.model.errors import InputError

_MEASURE = re.compile(
    r"\b(costs?|prices?|rates?|tariff?s?|fares?|fees?|charges?|freight|expenses?|times?|durations?|hours|days|"
    r"minutes|distances?|lengths?|km|miles|profits?|revenues?|margins?|emissions?|co2|risks?|damages?|loss(es)?|"
    r"deterioration|delays?|penalt(y|ies)|weights?|reliability|\w*kosten|\w*zeit|\w*preis|gewinn|couts?|temps|"
    r"cost[oei]s?|custos?|tiempo|tempo)\b"
)
_FIXED = re.compile(
    r"\b(fixed|set ?up|start ?up|opening) (\w+ )?(charges?|costs?|fees?)\b|^(fixed|set ?up)$|"
    r"\b(couts?|charges?|frais) fixes?\b|\b(cost[oe]s?|cargos?) fijos?\b|\bcost[oi] fiss[oi]\b|"
    r"\bcustos? fixos?\b|\bvaste kosten\b|\bfix(e )?kosten"
)
_LOAD = r"(flows?|loads?|shipments?|amounts?|quantit(y|ies)|units|volumes?)"
_ROLES = {
    "capacity": re.compile(
        r"\b(capacit(y|ies|es?|a|eit|eiten)|capacidad(es?)?|\w*kapazitat(en)?|caps?|limits?|bounds?|[ul]b|"
        rf"\w*grenzen?|(max|min)(imum|imal)? {_LOAD})\b|^(max|min)imum$|^(upper|lower)$"
    ),
    "plan": re.compile(
        r"\b(plans?|shipments?|shipped|allocations?|allocated|allotments?|assignments?|solutions?|flows?|"
        r"deliveries|delivered|schedule|ibfs|quantit(y|ies|es?)|qty|answer|results?|decision variables|"
        r"\w+plan|losung|\w*mengen?|lieferungen|solucion|solucao|soluzione|envios|asignacion(es)?|flux|"
        r"expeditions|affectation)\b|^(amounts?|units|volumes?|units sent)$"
    ),
}
_LINK = re.compile(r" (?:of|for|per|in|with|from|by|at|on|under|de|des|du|pro|par|por) ")
_REFUSALS = {
    "capacity": "limits on routes, such as capacities, and these cannot be read yet",
    "fixed": "fixed charges, and only costs per unit can be solved",
}


def words_of(text: str) -> str:
    """A title as plain words in lower case: without accents, punctuation, or remarks in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\(.*?\)|\[.*?\]", " ", text[:300]))
    bare = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", bare.lower()))


def role_of(title: str) -> str | None:
    """`objective`, `plan`, `capacity` or `fixed`; None if the title does not tell.

    The last telling word before any preposition decides: a "Shipment cost" and the "Cost of shipments" are
    objectives, and a "Least cost plan" is a plan.
    """
    words = words_of(title)
    if _FIXED.search(words) or re.search(r"\(fixed\)", title.lower()):
        return "fixed"
    for phrase in _LINK.split(words):
        found = [
            (match.end(), -k, role)
            for k, (role, pattern) in enumerate({"objective": _MEASURE, **_ROLES}.items())
            for match in pattern.finditer(phrase)
        ]
        if found:
            return max(found)[2]
    return None


def refuse_unreadable(role: str | None, place: str, title: str) -> None:
    """Refuse a table or a column that would change the problem in a way that cannot be solved."""
    if role in _REFUSALS:
        raise InputError(
            f"{place}: {title!r} holds {_REFUSALS[role]}. Remove it to solve the problem without them; "
            f"if it is an objective, put '# objective: {title}' above it"
        )
