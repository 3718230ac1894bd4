"""The commands: arguments in, a library call, and text out."""

import argparse
import json
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

from refurbq import Outcome, Scenario, Simulation, evaluate, load_scenario, optimize, simulate
from refurbq.advice.price_list import with_prices
from refurbq.advice.review import review_of
from refurbq.advice.text.warning_words import for_the_typist
from refurbq.cli import summary
from refurbq.cli.console import Console
from refurbq.cli.new import write_study
from refurbq.engine.outcomes.doubts.about_inputs import doubts_about
from refurbq.engine.outcomes.doubts.record import as_warnings
from refurbq.engine.outcomes.interface import beside_today
from refurbq.engine.outcomes.selection import selection_of
from refurbq.engine.outcomes.stated_policy import checked_prices
from refurbq.engine.simulator.gains import gains_of
from refurbq.errors import InfeasibleError, InputError, shown
from refurbq.files import whole
from refurbq.inputs.parsing.reading import parse
from refurbq.inputs.scenario.load import TEMPLATE
from refurbq.version import VERSION

Arguments = argparse.Namespace
R = TypeVar("R", Outcome, Simulation)


def run(argv: Sequence[str] | None) -> str:
    args = _parser().parse_args(argv)
    try:
        with Console() as args.console:
            return str(args.run(args))
    except InfeasibleError as error:
        raise InfeasibleError(f"{args.scenario}: {error}") from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="refurbq", description="Which returns to refurbish, and at what price to resell them."
    )
    parser.add_argument("--version", action="version", version=f"refurbq {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[[Arguments], str], about: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        sub.set_defaults(run=run)
        if run not in (_init, _new):
            sub.add_argument("scenario", metavar="SCENARIO.yaml")
            sub.add_argument(
                "--set",
                nargs="+",
                action="extend",
                default=[],
                metavar="KEY=VALUE",
                help="replace a scenario value, as in market.willingness_to_pay=0.9",
            )
        if run not in (_init, _new, _report):
            sub.add_argument("--json", action="store_true", help="print JSON instead of a summary")
        return sub

    def policy(sub: argparse.ArgumentParser, required: bool) -> None:
        sub.add_argument(
            "--price",
            required=required,
            help="price of a refurbished product, or one per grade: '[780, 650, 520]'",
        )
        sub.add_argument(
            "--shares",
            help="share refurbished, a row per return and an entry per grade: '[[1, 0.5, 0]]'",
        )
        sub.add_argument("--caps", help="under the rule stock, a cap per grade: '[19, 10, 4]'")
        sub.add_argument(
            "--change",
            nargs="+",
            action="extend",
            default=[],
            metavar="KEY=VALUE",
            help="like --set, but today's policy keeps the old value, such as its technicians",
        )

    command("init", _init, "Write a commented scenario to start from.").add_argument("file")
    command("new", _new, "Start a study of your own, in a folder.").add_argument("folder")
    command("optimize", _optimize, "Find the most profitable price, and shares or caps.")
    sub = command("evaluate", _evaluate, "Compute the profit of a given policy.")
    policy(sub, True)
    command("compare", _compare, "Advise, and rank every rule and refurbishment limit.")
    sub = command("report", _report, "Write the advice as one page that needs no network.")
    sub.add_argument("--output", default="report.html", help="the page (default: report.html)")
    sub = command("simulate", _simulate, "Simulate a policy; by default, the optimum.")
    policy(sub, False)
    sub.add_argument("--horizon", help="length of a replication (default: 2 million orders)")
    sub.add_argument("--warmup", help="time discarded from each (default: a tenth of the horizon)")
    sub.add_argument("--replications", default=10, help="independent runs (default: 10)")
    sub.add_argument(
        "--seed", default=0, help="equal seeds give common random numbers (default: 0)"
    )
    sub.add_argument("--cores", help="threads to use (default: all); the result is the same")
    return parser


def _init(args: Arguments) -> str:
    try:
        if os.path.lexists(args.file):
            raise InputError(f"{args.file}: exists already, and is left as it is")
        with whole(args.file) as partial:
            partial.write_bytes(TEMPLATE.read_bytes())
    except OSError as error:
        raise InputError(f"{args.file}: cannot be written: {error.strerror}") from None
    return f"Wrote {args.file}. Put in your own numbers, then run `refurbq compare` on it."


def _new(args: Arguments) -> str:
    folder = Path(args.folder)
    to_add = write_study(folder)
    place = "this folder" if folder.samefile(".") else f"the folder {args.folder!r}"
    text = f"Wrote a study to {place}. Run `snakemake --cores 2` in it."
    if find_spec("snakemake") is None:
        text += " Install Snakemake first, with `pip install -r requirements.txt`."
    return "\n\n".join([*to_add, text])


def _optimize(args: Arguments) -> str:
    scenario = _scenario(args)
    args.console.step("Searching for the best policy")
    best = optimize(scenario)
    best = _with_all_warnings(best, args.console)
    return _json(best.to_dict()) if args.json else summary.of_outcome(best, "Recommendation")


def _evaluate(args: Arguments) -> str:
    stated = _scenario(args)
    changed, policy = _stated_policy(args, stated)
    outcome = beside_today(evaluate(changed, **policy), stated)
    outcome = _with_all_warnings(outcome, args.console)
    return _json(outcome.to_dict()) if args.json else summary.of_outcome(outcome, "Policy")


def _compare(args: Arguments) -> str:
    found = review_of(_scenario(args), args.console.step)
    args.console.warn(for_the_typist(found))
    return (
        _json(found.to_dict(args.console.warnings))
        if args.json
        else summary.of_review(found, _source(args, args.scenario))
    )


def _report(args: Arguments) -> str:
    # A notebook names its own backend, which may not be installed here. The page needs none.
    os.environ.pop("MPLBACKEND", None)
    from refurbq.advice.page.report import page  # only a report pays for importing Matplotlib

    scenario, output = _scenario(args), Path(args.output)
    try:
        if output.resolve().suffix.lower() in (".yaml", ".yml") or (
            output.exists() and output.samefile(args.scenario)
        ):
            raise InputError(f"--output: would replace a scenario file (got {shown(args.output)})")
        with whole(output) as partial:  # opened first, to fail before the work and not after it
            found = review_of(scenario, args.console.step)
            # The page is forwarded, so it names no folder and leaves out doubts about typing.
            source = _source(args, Path(args.scenario).name)
            args.console.warn(for_the_typist(found))
            partial.write_bytes(page(found, source, args.console.step).encode())
    except OSError as error:
        raise InputError(
            f"--output: cannot be written: {error.strerror} (got {shown(args.output)})"
        ) from None
    return f"Wrote {output}."


def _simulate(args: Arguments) -> str:
    run = {
        key: getattr(args, key) for key in ("horizon", "warmup", "replications", "seed", "cores")
    }
    stated = _scenario(args)
    changed, policy = _stated_policy(args, stated)
    if policy == {"price": None}:
        args.console.step("Searching for the best policy")
        best = optimize(changed)
        policy = {"price": best.refurbished_price, **selection_of(best).arguments}

    has_bar = sys.stderr.isatty()
    args.console.step("" if has_bar else "Simulating the policy, and what it is compared with")
    result = simulate(changed, progress=has_bar, **run, **policy)
    formula = beside_today(evaluate(changed, **policy), stated)
    gains = gains_of(result, formula.today, args.cores, has_bar)
    result = replace(result, warnings=result.warnings + gains.warnings)
    result = _with_all_warnings(result, args.console)
    if args.json:
        return _json(result.to_dict() | gains.to_dict())
    return summary.of_simulation(result, gains, formula)


def _stated_policy(args: Arguments, stated: Scenario) -> tuple[Scenario, dict[str, Any]]:
    """The scenario with any changes, and the arguments that state the policy in it."""
    changed = _loaded(args.scenario, args.set + args.change) if args.change else stated
    selection = _selection(args)
    price = args.price
    if price and price.lstrip().startswith("["):
        prices = checked_prices(changed, parse(price, "--price"))
        changed, price = with_prices(changed, prices, **selection)
    return changed, {"price": price, **selection}


def _with_all_warnings(result: R, console: Console) -> R:
    """Says the result's own warnings, and adds those that were logged on the way to it."""
    console.warn(result.warnings)
    return replace(result, warnings=list(console.warnings))


def _scenario(args: Arguments) -> Scenario:
    scenario = _loaded(args.scenario, args.set)
    args.console.warn(as_warnings(doubts_about(scenario)))  # now, before anything can fail
    return scenario


def _source(args: Arguments, file: str) -> list[str]:
    """The arguments that name the scenario, for a command that a user can paste."""
    file = f"./{file}" if file.startswith("-") else file
    return [file, "--set", *args.set] if args.set else [file]


def _loaded(path: str, settings: list[str]) -> Scenario:
    overrides: dict[str, Any] = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--set: expected KEY=VALUE (got {shown(setting)})")
        overrides.pop(key, None)  # the last setting of a key is also the last applied
        structured = text.startswith(("[", "{", "'", '"'))
        structured |= text == "null" and not key.endswith("name")
        overrides[key] = parse(text, "--set", key) if structured else text
    return load_scenario(path, overrides)


def _selection(args: Arguments) -> dict[str, Any]:
    # Rows such as [1,0] are the norm here, so keep them from being taken for decimal commas.
    given = {key: text for key in ("shares", "caps") if (text := getattr(args, key)) is not None}
    return {key: parse(text.replace(",", ", "), f"--{key}") for key, text in given.items()}


def _json(data: Mapping[str, object]) -> str:
    return json.dumps(data, indent=2, allow_nan=False)
