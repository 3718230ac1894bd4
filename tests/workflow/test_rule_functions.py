"""What the rule files say, checked without running them."""

import ast
import re

import pytest
from conftest import ROOT

_RULE = re.compile(r"^( *)rule ?(\w*):\n((?:\1    .*\n)+)", re.M)
JOBS = [
    pytest.param(body, id=name or "listed")
    for path in sorted(ROOT.glob("workflow/rules/*.smk"))
    for _, name, body in _RULE.findall(path.read_text(encoding="utf-8"))
    if "script:" in body
]


def directive(body, name):
    """Its lines, read as the arguments of a call."""
    lines = re.search(rf"^( +){name}:\n((?:\1    .*\n)+)", body, re.M)[2]
    return ast.parse(f"f({lines})", mode="eval").body


def test_every_rule_that_runs_something_is_found():
    text = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("workflow/rules/*.smk"))
    assert len(JOBS) == text.count("script:") > 10


@pytest.mark.parametrize("body", JOBS)
def test_a_job_has_the_stamp_a_benchmark_and_the_fingerprint_of_its_own_script(body):
    assert directive(body, "input").args[0].func.id == "stamps"
    assert all(f"{each}:" in body for each in ("log", "benchmark", "conda"))
    call = directive(body, "params").keywords[0].value
    script = "run_study" if call.func.id == "job_of" else call.args[0].value
    assert f'"../scripts/{script}.py"' in body
    assert (ROOT / f"workflow/scripts/{script}.py").exists()
