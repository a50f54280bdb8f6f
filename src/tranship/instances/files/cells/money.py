"""Sums of money as spreadsheets show them: currency signs, a dash for 0, and brackets for a minus."""

import re

_SYMBOLS = "$¢£¤¥֏؋৳฿៛\u20a0-\u20c0﷼＄￠￡￥￦"
_CODES = (
    "USD|EUR|GBP|JPY|CHF|INR|CNY|RMB|CAD|AUD|NZD|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|RUB|ZAR|KRW|IDR|PKR|BDT|NGN|"
    r"Rs\.?|Rp\.?|kr\.?|zł|Kč|руб\.?|元|円"
)
CURRENCY = re.compile(
    rf"(?:\b(?:US|AU|CA|NZ|HK|MX|NT|[RACS]))?\$|[{_SYMBOLS}]|(?<![^\W\d])(?:{_CODES})(?![^\W\d])"
)

_GROUPED = r"[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+(?:\.\d+)?|(?:\.\d{3})+(?:,\d+)?|(?:[ ']\d{3})+(?:[.,]\d+)?)"
_ENCLOSED = re.compile(rf"([(<\[]) *({_GROUPED}|\d+(?:[.,]\d+)?) *[)>\]]")


def currencies(text: str) -> list[str]:
    """The currency signs in a cell. A pair of dollars round it is LaTeX's, and no currency."""
    return [] if len(text) > 2 and text[0] == text[-1] == "$" else CURRENCY.findall(text)


def enclosed(bare: str) -> str | None:
    """What is inside the brackets of a plain cell, if it can be read as one number."""
    found = _ENCLOSED.fullmatch(bare)
    return found[2] if found and found[1] + bare[-1] in ("()", "<>", "[]") else None


def is_grouped(digits: str) -> bool:
    """Whether a number has its thousands parted."""
    return bool(re.fullmatch(_GROUPED, digits)) and not re.fullmatch(r"\d+\.\d+", digits)


def has_cents(digits: str) -> bool:
    """Whether a number has its thousands parted, and decimals after them."""
    return is_grouped(digits) and len(set(re.sub(r"\d", "", digits))) > 1
