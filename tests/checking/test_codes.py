import re
from pathlib import Path

from bibcomb._checking.codes import CODES

ROOT = Path(__file__).parents[2]


def test_the_list_of_codes_is_that_of_the_source():
    files = [*(ROOT / "bibcomb").rglob("*.py"), *(ROOT / "dialects").glob("*.py")]
    source = "".join(file.read_text("utf-8") for file in files)
    assert set(re.findall(r'(?:Problem|repair)\(\s*"([a-z0-9-]+)"', source)) == CODES
