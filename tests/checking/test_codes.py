import re

from bibcomb._checking.codes import CODES
from tests import test_public_surface as surface


def test_the_list_of_codes_is_that_of_the_source():
    assert set(surface.codes()) == CODES


def test_every_released_code_is_known():
    pinned = surface.PINNED.read_text("utf-8")
    assert set(re.findall(r"(?m)^code (.+)$", pinned)) <= CODES
