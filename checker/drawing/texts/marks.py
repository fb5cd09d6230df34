"""The marks that name members: D1, VN3- 1, DP 2.1, DCN, C1,C2."""

import re

from checker.vocabulary import Vocabulary, plain

JOIN = "\x1f"  # stands for "_", which joins the parts of a mark
_KINDS = ("foundation", "wall", "beam", "column", "slab")  # of letters that fit several, the first
_PREFIX = "(?:<beam_mark>|<column_mark>|<slab_mark>|<foundation_mark>)"
# Letters with no vowel after the first are no word, so they may stand apart from their number, or alone.
_INITIALS = rf"(?=[a-z][^\W\daeiouy]{{0,3}}(?![a-z])){_PREFIX}"
_LETTERS = rf"(?:[a-z]{{1,5}}(?:[.{JOIN}]| ?- ?)?|[a-z]{{1,3}}-[a-z]{{1,3}}|{_INITIALS} )"
_NUMBERED = (
    rf"(?!<storey>[ -]?\d)(?:\d{{1,2}}[-.]?)?{_LETTERS}\d+[a-z]?"
    rf"(?:[-.{JOIN}][a-z\d]{{1,4}}|- \d+[a-z]?|\d+|['*])*(?![a-z\d])"
)
MARKS = rf"{_NUMBERED}(?:(?: ?[=,&/] ?| (?:and|va|to|e) ){_NUMBERED})*"
LETTERS_ALONE = rf"(?<![a-z\d])(?=[a-z]{{2}}){_INITIALS}(?:-[a-z])?(?![a-z\d])"


def kind_of_mark(words: Vocabulary, name: str) -> str:
    """ĐM1 is a pile cap and DM1 a ground beam, so the accents count here."""
    letters = re.match(r"[\d.-]*([^\W\d_]*)", name.lower())
    spellings = (letters[1], plain(letters[1])) if letters else ()
    found = (kind for spelt in spellings for kind in _KINDS if words.names(f"{kind}_mark", spelt))
    return next(found, "")
