"""What the rule files say, checked without running them."""

import ast
import importlib
import inspect
import re

import pytest
from conftest import ROOT

_RULE = re.compile(r"^( *)rule (\w+):\n((?:\1    .*\n)+)", re.M)
JOBS = {
    name: body
    for path in sorted(ROOT.glob("workflow/rules/*.smk"))
    for _, name, body in _RULE.findall(path.read_text(encoding="utf-8"))
    if "script:" in body
}
CALLS = {name: body for name, body in JOBS.items() if re.search(r"(drawn|made)_by\(", body)}


def directive(body, name):
    """Its lines, read as the arguments of a call."""
    lines = re.search(rf"^( +){name}:\n((?:\1    .*\n)+)", body, re.M)[2]
    return ast.parse(f"f({lines})", mode="eval").body


def test_every_rule_that_runs_something_is_found():
    text = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("workflow/rules/*.smk"))
    assert len(JOBS) == text.count("script:") > len(CALLS) > 30


@pytest.mark.parametrize("name", JOBS)
def test_a_job_has_the_stamp_a_benchmark_and_the_fingerprint_of_its_own_script(name):
    body = JOBS[name]
    assert directive(body, "input").args[0].id == "STAMP"
    assert all(f"{each}:" in body for each in ("log", "benchmark", "conda"))
    call = directive(body, "params").keywords[0].value
    script = {"drawn_by": "draw", "made_by": "write_table"}.get(call.func.id) or call.args[0].value
    assert f'"../scripts/{script}.py"' in body
    assert (ROOT / f"workflow/scripts/{script}.py").exists()


@pytest.mark.parametrize("name", CALLS)
def test_the_function_that_a_rule_names_takes_its_inputs_and_settings(name):
    call = directive(CALLS[name], "params").keywords[0].value
    module, _, function = f"refurbq.{call.args[0].value}".rpartition(".")
    signature = inspect.signature(getattr(importlib.import_module(module), function))
    given = [each.arg for each in call.keywords + directive(CALLS[name], "input").keywords]
    arguments = dict.fromkeys(filter(None, given))
    if "cores" in signature.parameters:
        arguments["cores"] = 1
    # What a rule passes with ** is not written out, so then only its other names are checked.
    bind = signature.bind_partial if None in given else signature.bind
    assert bind(**arguments).arguments == arguments
