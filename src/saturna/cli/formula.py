"""`saturna formula` and its four subcommands."""

import json
import re
import textwrap
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import click

from saturna import SaturnaError, symbolic
from saturna.cli import options, terminal
from saturna.cli.options import Rules
from saturna.decomposition import NO_TYPE

_format_option = options.format_option("text", "latex", "json")


@click.group(short_help="Derive closed forms, equations and asymptotics.")
def formula() -> None:
    """Derive a formula for the stacks of every length n, in any family without a sequence.

    \b
    Examples:
      saturna formula closed --deficiency 1 --extended
      saturna formula equation --by-arcs
      saturna formula recurrence --all
      saturna formula asymptotic -m 5 --extended
    """


@formula.command(short_help="Polynomials in n, at one deficiency.")
@options.family_options
@_format_option
def closed(rules: Rules, form: str) -> None:
    """Print the count at a given --deficiency, as polynomials for even and odd n, with the least
    n from which both hold. They are proved, and exist for every m from 2 on.

    \b
    Examples:
      saturna formula closed --deficiency 0
      saturna formula closed --deficiency 2 --extended --format latex
      saturna formula closed --deficiency 1 -m 5 --extended --type A3
    """
    keywords = _keywords(rules, takes_deficiency=True)
    if rules.deficiency is None:
        raise SaturnaError("a closed form needs --deficiency D; 0 counts the optimal stacks")
    found = symbolic.closed_form(rules.deficiency, **keywords)
    even, odd = str(found.even), str(found.odd)
    _write(
        form,
        {"even": even, "odd": odd, "from": found.start},
        [f"For $n >= {found.start}$:", f"even $n$: $a(n) = {even}$", f"odd $n$: $a(n) = {odd}$"],
    )


@formula.command(short_help="The equation of the generating function.")
@options.family_options
@click.option("--by-arcs", is_flag=True, help="Let u mark arcs.")
@_format_option
def equation(rules: Rules, by_arcs: bool, form: str) -> None:
    """Print the irreducible equation of the generating function F, in which z marks vertices,
    and enough of its first terms to tell F from the other roots.

    \b
    Examples:
      saturna formula equation
      saturna formula equation --by-arcs --extended --format json
    """
    found = symbolic.equation(by_arcs=by_arcs, **_keywords(rules))
    expression, initial = str(found.expression), [str(c) for c in found.initial]
    powers = ["", "z", *(f"z**{n}" for n in range(2, len(initial)))]
    terms = [(f"({c})" if " " in c else c, power) for c, power in zip(initial, powers, strict=True)]
    _write(
        form,
        {"equation": expression, "initial": initial},
        [f"${expression} = 0$", f"$F = {_sum(terms)} + O(z**{len(initial)})$"],
    )


@formula.command(short_help="A linear recurrence for the totals.")
@options.family_options
@_format_option
def recurrence(rules: Rules, form: str) -> None:
    """Print a recurrence for a(n), the number of stacks on n vertices, with its initial values,
    in the style of the OEIS. It is derived, not fitted to terms.

    \b
    Examples:
      saturna formula recurrence
      saturna formula recurrence -m 3 --all --format json
    """
    found = symbolic.recurrence(**_keywords(rules))
    terms = [(_factor(c), f"a(n-{j})" if j else "a(n)") for j, c in enumerate(found.coefficients)]
    left = _sum(terms[:1])
    right = _sum((f"-{c}".removeprefix("--"), term) for c, term in terms[1:] if c != "0")
    _write(
        form,
        {
            "recurrence": _sum(terms),
            "coefficients": [str(c) for c in found.coefficients],
            "initial": [str(value) for value in found.initial],
            "from": found.start,
        },
        [
            f"${left} = {right}$ for $n >= {found.start}$.",
            f"$a(0..{found.start - 1}) = {', '.join(map(str, found.initial))}$.",
        ],
    )


@formula.command(short_help="Growth, and the limit laws of arcs and types.")
@options.family_options
@click.option(
    "--digits",
    type=options.Whole(1),
    default=10,
    metavar="N",
    help="Significant digits; default 10.",
)
@_format_option
def asymptotic(rules: Rules, digits: int, form: str) -> None:
    """Print the growth of a(n), the number of stacks on n vertices; the mean and variance of
    their arcs; and the share of each primary type. Every digit is certified.

    \b
    Examples:
      saturna formula asymptotic
      saturna formula asymptotic -m 5 --extended --digits 30
    """
    found = symbolic.asymptotic(digits, **_keywords(rules))
    names = "constant", "growth", "mean_arcs", "variance_arcs"
    numbers = {name: _decimal(getattr(found, name)) for name in names}
    shares = {name or NO_TYPE: _decimal(share) for name, share in found.shares.items()}
    lines = [
        "$a(n) ~ {constant} * n**(-3/2) * {growth}**n$".format_map(numbers),
        f"mean of arcs: ${numbers['mean_arcs']} * n$",
        f"variance of arcs: ${numbers['variance_arcs']} * n$",
        *(f"share of type {name}: ${share}$" for name, share in shares.items()),
    ]
    _write(form, {**numbers, "shares": shares} if shares else numbers, lines)


# What `_keywords` refuses stays out of the help.
for _command in formula.commands.values():
    for _option in _command.params:
        _refused = ("arcs", "pairs") if _command is closed else ("arcs", "pairs", "deficiency")
        if isinstance(_option, click.Option) and _option.name in _refused:
            _option.hidden = True


def _keywords(rules: Rules, takes_deficiency: bool = False) -> dict[str, Any]:
    if rules.pairs is not None:
        raise SaturnaError("--pairs does not go with a formula: formulas are for lengths alone")
    if rules.arcs is not None:
        raise SaturnaError(
            "-k/--arcs does not go with a formula; "
            "try 'formula closed --deficiency D' or 'formula equation --by-arcs'"
        )
    if rules.deficiency is not None and not takes_deficiency:
        raise SaturnaError("--deficiency goes only with 'formula closed'")
    return rules.keywords()


def _decimal(number: object) -> str:
    return format(Decimal(str(number)), "f")


def _factor(expression: Any) -> str:
    """A polynomial as one factor of a product, without spaces, as in the OEIS."""
    text = str(expression).replace(" ", "")
    return f"({text})" if expression.is_Add else text


def _sum(products: Iterable[tuple[str, str]]) -> str:
    """Coefficients times their terms, in the order given."""
    shown = (f"{c}*{term}" if term else c for c, term in products if c != "0")
    return " + ".join(re.sub(r"^(-?)1\*", r"\1", text) for text in shown).replace("+ -", "- ")


def _write(form: str, record: dict[str, Any], lines: list[str]) -> None:
    """Print the record as JSON, or else the lines, whose formulas stand between dollar signs."""
    if form == "json":
        text = json.dumps(record)
    elif form == "text":
        text = "\n".join(lines).replace("**", "^").replace("$", "")
    else:
        # TeX breaks formulas in a paragraph by itself, at any page width; displayed ones never.
        typeset = (re.sub(r"\$.*?\$", lambda math: _latex(math[0]), line) for line in lines)
        wrapped = (textwrap.fill(line, 100, break_long_words=False) for line in typeset)
        text = "\n".join([r"\begin{flushleft}", "\\\\[1ex]\n".join(wrapped), r"\end{flushleft}"])
    terminal.write(text + "\n")


def _latex(text: str) -> str:
    for pattern, replacement in (
        (r"= (\d+)\*(.*)/(\d{1,30})\$", r"= \\frac{\1}{\3}*\2$"),
        (r"= (.*)/(\d{1,30})\$", r"= \\frac{1}{\2}*\1$"),
        (r"\*\*(?:\((.*?)\)|(\w+))", r"^{\1\2}"),
        (r" \* (?=\d)", r" \\cdot "),
        (r"(?<=\))\*| \* |(?<=,) ", r" \\allowbreak "),
        (r"\*", " "),
        (r"(\d{50}(?=\d)|\)/)", r"\1\\allowbreak "),
        (r"\.\.", r", \\dots, "),
        (">=", r"\\ge"),
        ("~", r"\\sim"),
    ):
        text = re.sub(pattern, replacement, text)
    return text
