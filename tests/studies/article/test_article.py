"""The article is its text, filled from the committed tables."""

import re

import committed
import pytest
from conftest import ROOT

from refurbq import RefurbqError
from refurbq.studies.article import contents
from refurbq.studies.article.typesetting import typeset

TEXT = committed.STUDIES / "article/article.typ"


@pytest.fixture(scope="module")
def facts():
    return {name: committed.facts(name) for name in contents.FACTS}


def article(facts, text=TEXT, citation=ROOT / "CITATION.cff"):
    captions = {name: committed.CAPTIONS[name] for name in contents.FIGURES}
    pictures = [ROOT / f"figures/{name}.png" for name in contents.FIGURES]
    return typeset(text, ROOT / "references.bib", citation, facts, captions, pictures)


def test_the_committed_article_is_current_and_has_about_ten_pages(facts):
    pdf = (ROOT / "docs/article.pdf").read_bytes()
    assert article(facts).digest.encode() in pdf
    assert 9 <= len(re.findall(rb"/Type ?/Page\b", pdf)) <= 11


def test_it_has_the_same_bytes_in_any_time_zone_and_other_ones_for_another_fact(facts, monkeypatch):
    first = article(facts)
    monkeypatch.setenv("TZ", "Asia/Tokyo")
    assert article(facts) == first
    changed = facts | {"limits": facts["limits"] | {"matched": "17"}}
    assert article(changed).digest != first.digest


def test_a_fact_that_looks_like_markup_stays_text(facts):
    hostile = facts | {"limits": facts["limits"] | {"matched": '#panic("run") $ * ]'}}
    assert article(hostile).pdf.startswith(b"%PDF")


def test_a_missing_fact_stops_the_build_and_is_named(facts):
    without = {name: value for name, value in facts["caps"].items() if name != "lead"}
    with pytest.raises(RefurbqError, match=r"article\.typ.*lead") as raised:
        article(facts | {"caps": without})
    line = int(re.search(r"─ article\.typ:(\d+):", str(raised.value))[1])
    assert "caps.lead" in TEXT.read_text(encoding="utf-8").splitlines()[line - 1]


def test_people_and_organisations_may_be_its_authors(facts, tmp_path):
    citation = tmp_path / "CITATION.cff"
    citation.write_text(
        "authors: [{given-names: Given, name-particle: van, family-names: Family}, {name: A lab}]"
    )
    assert b"Given van Family, A lab" in article(facts, citation=citation).pdf
    for authors in ("[]", "[{orcid: 1}]", "[A name]", "A name"):
        citation.write_text(f"authors: {authors}")
        with pytest.raises(RefurbqError, match=r"CITATION\.cff: authors"):
            article(facts, citation=citation)


def test_it_needs_no_download_and_quotes_every_set_of_facts_that_it_waits_for():
    text = TEXT.read_text(encoding="utf-8")
    assert "#import" not in text
    assert [name for name in contents.FACTS if f"#{name}." not in text] == []


def test_it_does_without_the_facts_that_a_config_may_not_give(facts):
    optional = {
        "calibration": ["fit"],
        "limits": ["proof"],
        "readings": ["printed", "figure3", "matches"],
        "robustness": ["slopes"],
        "demand": ["lines"],
        "accuracy": ["shift"],
    }
    fewer = {name: facts[name] | dict.fromkeys(keys) for name, keys in optional.items()}
    assert article(facts | fewer).pdf.startswith(b"%PDF")
