"""The recorded cases in tests/cases/."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"


def load_cases(suite):
    return [json.loads(line) for line in (CASES / f"{suite}.jsonl").read_bytes().splitlines()]


def each_case(suite):
    """Run the test once for each case, as `test(given, expected)`."""
    cases = [pytest.param(c["input"], c["expect"], id=c["id"]) for c in load_cases(suite)]
    return pytest.mark.parametrize(("given", "expected"), cases)
