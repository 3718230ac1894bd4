"""A user's text as LaTeX, in commands that pdflatex knows without a package."""

import re
import unicodedata

from refurbq.experiments.exhibits.house.mathematics import TEXT_WITHIN

_COMMANDS = {letter: f"\\{letter}" for letter in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': "''",
    # After a row's end, a bracket or a star would be read as part of that command.
    "[": "{[}",
    "*": "{*}",
    "–": "--",
    "\N{NO-BREAK SPACE}": "~",
    "\N{NARROW NO-BREAK SPACE}": r"\,",
    "\N{THIN SPACE}": r"\,",
}
_SIGNS = {
    "<": "<", ">": ">", "|": "|", "−": "-", "′": "'", "ς": r"\varsigma", "∞": r"\infty",
    "≤": r"\le", "≥": r"\ge", "≈": r"\approx", "≠": r"\neq", "±": r"\pm", "×": r"\times",
    "÷": r"\div", "→": r"\rightarrow", "←": r"\leftarrow", "↔": r"\leftrightarrow",
    "⇒": r"\Rightarrow", "√": r"\surd", "∑": r"\Sigma", "∝": r"\propto", "∈": r"\in",
    "∼": r"\sim", "∂": r"\partial", "⋅": r"\cdot", "«": r"\ll", "»": r"\gg",
}  # fmt: skip
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_CURRENCIES = {
    "₹": "INR", "₺": "TRY", "₩": "KRW", "฿": "THB", "₱": "PHP", "₪": "ILS",
    "₽": "RUB", "₴": "UAH", "₫": "VND", "₦": "NGN", "₸": "KZT", "৳": "BDT",
}  # fmt: skip
# These are letters of words too, and mean money only on their own.
_CURRENCY_WORDS = {"円": "JPY", "元": "CNY", "원": "KRW"}
_PUNCTUATION = "€£¥¢§¶©®™°µ·¹²³½¼¾¿¡‘’“”—…•‰†"
# LaTeX's default font encoding has the Latin letters up to ž, but for these.
_LACKING = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų"


def literal_latex(text: str) -> str:
    r"""A user's text, kept from being read as commands.

    >>> print(literal_latex("R&D at 5%, λ ≈ ∞, ₹12, 300円"))
    R\&D at 5\%, $\lambda$ $\approx$ $\infty$, INR~12, 300~JPY
    """
    return "".join(map(_spelt, _with_currency_codes(unicodedata.normalize("NFC", text))))


def latex_formula(formula: str) -> str:
    r"""One that mathtext has accepted, for pdflatex.

    >>> print(latex_formula(r"τ_{\text{50% off}}"))
    ${\tau}_{\mbox{50\% off}}$
    """
    parts = TEXT_WITHIN.split(formula)
    parts[::2] = ("".join(map(_in_a_formula, part)) for part in parts[::2])
    parts[1::2] = (rf"\mbox{{{literal_latex(words)}}}" for words in parts[1::2])
    return f"${''.join(parts)}$"


def _in_a_formula(letter: str) -> str:
    if letter.isascii():
        return letter
    spelt = _spelt(letter)
    return f"{{{spelt[1:-1]}}}" if re.fullmatch(r"\$[^$]+\$", spelt) else rf"\mbox{{{spelt}}}"


def beyond_pdflatex(latex: str) -> list[str]:
    """The letters that need XeLaTeX or LuaLaTeX, and a font that has them."""
    return sorted(letter for letter in set(latex) if not _is_known(letter))


def _with_currency_codes(text: str) -> str:
    def code(found: re.Match[str]) -> str:
        before, sign, after = found.groups("")
        space = "\N{NO-BREAK SPACE}"
        own = (_CURRENCIES | _CURRENCY_WORDS)[sign]
        return f"{before}{space if before else ''}{own}{space if after else ''}"

    words = rf"(?<![^\W\d])[{''.join(_CURRENCY_WORDS)}](?![^\W\d])"
    return re.sub(rf"(\d)?([{''.join(_CURRENCIES)}]|{words})(?=(\d)?)", code, text)


def _spelt(letter: str) -> str:
    if letter in _COMMANDS:
        return _COMMANDS[letter]
    if letter in _SIGNS:
        return f"${_SIGNS[letter]}$"
    if letter in _GREEK:
        name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name.capitalize() if letter.isupper() else name}$"
    if _is_known(letter):
        return letter
    if unicodedata.category(letter) == "Cf" and letter not in "\u200c\u200d":
        return ""  # it is invisible, and joins no letters
    # Other spaces, full-width signs, subscripts and ligatures have a plain form.
    plain = unicodedata.normalize("NFKC", letter)
    spelt = letter if plain == letter else "".join(map(_spelt, plain))
    return letter if beyond_pdflatex(spelt) else spelt


def _is_known(letter: str) -> bool:
    is_latin = "À" <= letter <= "ž" and letter not in _LACKING
    return letter.isascii() or is_latin or letter in _PUNCTUATION
