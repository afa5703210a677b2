import json

from hypothesis import given
from hypothesis import strategies as st

from bibcomb._cli.output import json_bytes

words = st.text('aé"\\\n ')
data = st.recursive(
    st.none() | st.booleans() | st.integers() | words,
    lambda inner: st.lists(inner) | st.tuples(inner) | st.dictionaries(words, inner),
    max_leaves=12,
)


@given(data)
def test_indented_json_is_the_standard_librarys(value):
    expected = json.dumps(value, ensure_ascii=False, indent=2)
    assert json_bytes(value, is_indented=True).decode() == expected + "\n"
