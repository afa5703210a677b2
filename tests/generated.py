"""The generated files of `bibcomb.testing`, as strategies for Hypothesis."""

from hypothesis import strategies as st

from bibcomb.testing._samples import SIGNS, WORDS, any_file, damage, sound_file

_randoms = st.randoms(use_true_random=True)
sound_files = _randoms.map(sound_file)
any_files = _randoms.map(any_file)
SCRAPS = SIGNS + WORDS + ["@a{", "@a(", "k,", "t=", "@string{", "@preamble{", "\\}", "“", "\xa0"]
any_texts = any_files | st.lists(st.sampled_from(SCRAPS), max_size=25).map("".join) | st.text()

__all__ = [
    "SIGNS",
    "WORDS",
    "any_file",
    "any_files",
    "any_texts",
    "damage",
    "sound_file",
    "sound_files",
]
