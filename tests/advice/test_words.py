"""Unlike firms, written from the template, as their managers would read about them."""

import re

import pytest
from conftest import reviewed, shop

from refurbq import evaluate
from refurbq.advice.text.policy_words import what_to_do
from refurbq.advice.text.warning_words import for_the_reader, for_the_typist
from refurbq.advice.text.words import decision
from refurbq.cli.summary import of_review

PROGRAM_TERMS = r"\binf\b|\bnan\b|None(?!:)|\de[-+]\d|[a-z]_[a-z]|[a-z]\.[a-z\d]|\d\.\d{3} [A-Z]{3}"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        (
            "printer",
            [
                "at $101.50",
                "a month more than today",
                "If your buyers are less sensitive",
                "in only 15",
            ],
        ),
        ("ultrasound", ["“ex-demo”", "€", "number of refurbished buyers: at 4"]),
        ("earbuds", ["Stop refurbishing, and", "more than today"]),
        ("bicycle", ["1 technician, as you do now"]),
        ("coffee", ["111% of the time of your technicians", "more than not refurbishing"]),
        (
            "drill",
            [
                "no way of refurbishing",
                "Of your ranges, first check the share of refurbished buyers",
            ],
        ),
        (
            "blender",
            [
                "refurbishing nothing would give $16,300",
                "nothing earns more in 65 of",
                "98%. The next unit would not cover",
            ],
        ),
        ("console", ["sells at a loss", "99% busy", "Keeping them to 85% would cost $"]),
        ("router", ["The fixed price costs you"]),
        (
            "router_broker",
            ["all “no fault found”", "to your broker at $38", "pays only with the rest"],
        ),
        (
            "mattress",
            [
                "departs from your stated policy, under which a unit is refurbished at most once",
                "Staff the new shop with 3 technicians.",
                "at a loss, only to meet your least service level",
                "The least service level (80%) costs you €",
                "it breaks the least service level (80%) in",
                "by the truckload",
            ],
        ),
    ],
)
def test_the_advice_reads_as_plain_words(name, phrases):
    found = reviewed(name)
    warnings = for_the_reader(found)
    prose = of_review(found).partition("To get the advice's figures")[0]
    text = " ".join(" ".join([prose, *warnings]).split())
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert re.findall(PROGRAM_TERMS, text) == []
    gain, change, *others = decision(found)
    assert re.match("This advice earns about|At your stated values", gain)
    assert re.match("Start|Stop|Refurbish", change)
    assert len(others) <= 2
    assert not found.advice.policy.violated


def test_grades_with_one_cap_are_named_together():
    policy = evaluate(shop({"policy.priority": "stock"}), 575, caps=[90, 90, 20])
    assert what_to_do(policy)[0] == (
        "Refurbish “open box” and “used” returns while fewer than 90 units are in the shop or on "
        "the shelf. The cap is 20 for “damaged” returns. Refurbish a unit at most twice. "
        "Dismantle the rest."
    )


@pytest.mark.slow
def test_a_range_that_misses_its_value_is_for_the_typist_alone():
    found = reviewed("bicycle")
    assert "£150 to £200, does not hold the £110" in for_the_typist(found)[-1]
    assert for_the_reader(found) == []
