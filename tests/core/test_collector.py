import gc

import pytest

import bibcomb


@pytest.mark.parametrize("is_enabled", [True, False])
def test_reading_leaves_the_collector_as_it_was(is_enabled):
    (gc.enable if is_enabled else gc.disable)()
    try:
        bibcomb.loads("@a{k, t = 1}")
        with pytest.raises(bibcomb.ParseError):
            bibcomb.loads("@a{k, t = {{{x}}}}", limits=bibcomb.Limits(depth=1))
        assert gc.isenabled() == is_enabled
    finally:
        gc.enable()
