"""Every job of our studies on the small config, in one process. `make thorough` builds it too."""

import json
from pathlib import Path

import committed
import pyarrow as pa
import pytest
from conftest import DEFAULT_CONFIG, RELEASES, ROOT
from small_study import solved

from refurbq.experiments.exhibits.house.style import rendered as drawn
from refurbq.experiments.results.reading import read
from refurbq.experiments.solving.jobs import write_variant
from refurbq.studies.calling import called
from refurbq.studies.jobs import Data, Drawing, Facts, Page, Table, output_of
from refurbq.studies.pages import as_json, rendered
from refurbq.studies.plan import plan
from refurbq.studies.replication.table2 import eta_ranking

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("every job")]


@pytest.fixture(scope="module")
def small():
    return plan(DEFAULT_CONFIG, [ROOT / "tests/data/small.yaml"], {})


def listed(small, *kinds):
    return [job for _, job in small.jobs.listed if isinstance(job, kinds) and not job.on_request]


def result_of(job, files):
    tables = {
        name: files[paths].copy()
        if isinstance(paths, str)
        else {Path(path).stem: files[path].copy() for path in paths}
        for name, paths in job.call.inputs.items()
    }
    return called(job.call.module, job.call.function, job.call.settings, tables)


@pytest.fixture(scope="module")
def files(small, tmp_path_factory):
    """What each file of results would hold."""
    made = {f"experiments/{name}.parquet": solved(each) for name, each in small.experiments.items()}
    file = tmp_path_factory.mktemp("variants") / "variant.parquet"
    for name, parts in small.variants.items():
        write_variant(file, parts)
        made[f"variants/{name}.parquet"] = read(file)
    repeatability = made["experiments/repeatability.parquet"]
    made["tables/eta_ranking.parquet"] = eta_ranking(repeatability, small.table_deltas)
    for job in listed(small, Data, Table):
        stored = pa.Table.from_pandas(result_of(job, made), preserve_index=False)
        made[output_of(job)] = stored.to_pandas()
    return made


def test_every_table_has_its_released_columns(files):
    for listing in (release / "columns.json" for release in RELEASES):
        for name, columns in json.loads(listing.read_text() if listing.exists() else "{}").items():
            assert set(columns) <= set(files[name]), name


def test_every_figure_can_be_drawn(small, files):
    for job in listed(small, Drawing):
        assert drawn(result_of(job, files), dpi=20).startswith(b"\x89PNG"), job.name


def test_every_page_takes_its_facts(small, files):
    facts = {job.name: json.loads(as_json(result_of(job, files))) for job in listed(small, Facts)}
    pages = {}
    for study, job in small.jobs.listed:
        if isinstance(job, Page) and not job.on_request:
            given = dict.fromkeys(job.optional_facts) | {name: facts[name] for name in job.facts}
            template = committed.STUDIES / study / f"{job.name}.md.jinja"
            pages[job.name] = " ".join(rendered(template, given, committed.CAPTIONS).split())
    assert pages.keys() == {"README", "replication", "market", "stock"}
    assert "18 of the 18 rankings" in pages["README"]
