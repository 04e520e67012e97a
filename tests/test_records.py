import json

import pytest

from bbeda_core import load_instance
from bbeda_core.problems import catalog
from benchmarks.published import vrf_instance
from benchmarks.timed_runs import RECORDS
from tests import oracles


@pytest.mark.parametrize("file", sorted(RECORDS.glob("*.json")), ids=lambda file: file.stem)
def test_a_record_costs_what_it_claims_and_beats_its_table(file, request):
    record = json.loads(file.read_text(encoding="utf-8"))
    if record["instance"] in catalog.entries():
        shop = load_instance(record["instance"], objective=record["objective"])
    else:
        request.getfixturevalue("shared_data")
        shop = vrf_instance(record["instance"])
    assert shop.best_known == record["listed"]
    sequence = [job - 1 for job in record["sequence"]]
    assert sorted(sequence) == list(range(shop.jobs))
    assert oracles.cost(shop, sequence) == record["cost"] < record["listed"]
