"""Every requirement of a code is cited by a rule, or by what a rule uses, or is listed as unchecked."""

import re

import pytest
from formulas import pack_named

# From the headings of a transcription of the standard. Left out are those that only explain or refer on:
# 8.1.1, 8.1.2.2.1, 8.1.2.2.2, 8.1.3.1, 8.1.4.1, 8.1.4.3.1, 10.1, 10.3.5.3 and 10.4.1.
TCVN_2018 = """
6.1.1.6 6.1.2.3
8.1.2.1.1 8.1.2.1.2 8.1.2.1.3 8.1.2.2.3 8.1.2.2.4 8.1.2.3 8.1.2.3.2 8.1.2.3.3 8.1.2.3.4 8.1.2.3.5
8.1.2.4.1 8.1.2.4.2 8.1.2.4.3 8.1.2.4.4 8.1.2.5 8.1.2.6 8.1.2.7
8.1.3.2 8.1.3.3.1 8.1.3.3.2 8.1.3.4 8.1.4.2.1 8.1.4.2.2 8.1.4.3.2 8.1.4.4.1 8.1.4.4.2 8.1.5 8.1.6 8.1.7 8.2
10.2.1 10.2.2 10.2.3 10.3.1.1 10.3.1.2 10.3.1.3 10.3.1.4 10.3.2 10.3.3.1 10.3.3.2 10.3.3.3 10.3.3.4 10.3.3.5
10.3.4.1 10.3.4.2 10.3.4.3 10.3.4.4 10.3.4.5 10.3.4.6 10.3.4.7 10.3.4.8 10.3.4.9 10.3.4.10
10.3.5.1 10.3.5.2 10.3.5.4 10.3.5.5 10.3.5.6 10.3.5.7 10.3.5.8 10.3.6.1 10.3.6.2 10.3.6.3 10.3.6.4 10.3.7
10.4.2 10.4.3 10.4.4 10.4.5 10.4.6 10.4.7 10.4.8 10.4.9 10.4.10 10.4.11 10.4.12 10.4.13 10.4.14
"""
EN_1992 = """
4.4.1.2 4.4.1.3 5.8 6.1 6.2.2 6.2.3 6.2.4 6.2.5 6.3 6.4 6.5 6.6 6.7 6.8 7
8.2 8.3 8.4.2 8.4.3 8.4.4 8.5 8.6 8.7.2 8.7.3 8.7.4.1 8.7.4.2 8.7.5 8.8 8.9.1 8.9.2 8.9.3
9.2.1.1 9.2.1.2 9.2.1.3 9.2.1.4 9.2.1.5 9.2.2 9.2.3 9.2.4 9.2.5 9.3.1.1 9.3.1.2 9.3.1.3 9.3.1.4 9.3.2 9.4
9.5.1 9.5.2 9.5.3 9.6.2 9.6.3 9.6.4 9.7 9.8.1 9.8.2.1 9.8.2.2 9.8.3 9.8.4 9.8.5 9.9 9.10
"""


def numbers(citations):
    """Without the paragraphs and formulas in brackets."""
    bare = re.sub(r"\([^)]*\)|(Tables?|Figure) [\w.]+", "", " ".join(citations))
    return set(re.findall(r"\d+(?:\.\d+)*", bare))


@pytest.mark.parametrize(
    ("pack", "document", "clauses"),
    [("tcvn5574-2018", "TCVN 5574:2018", TCVN_2018), ("en1992", "EN 1992-1-1", EN_1992)],
    ids=["tcvn5574-2018", "en1992"],
)
def test_each_clause_is_cited_or_listed_by_its_own_number(pack, document, clauses):
    rules = pack_named(pack)
    sources = [one.source for one in (*rules.rules.values(), *rules.names.values()) if one.source]
    cited = numbers(source.clause or "" for source in sources if source.document == document)
    listed = numbers(clause for clause, _ in rules.unchecked)
    assert [clause for clause in clauses.split() if clause not in cited | listed] == []


def test_clauses_that_rules_cover_only_in_part_are_listed_too():
    unchecked = [clause for clause, _ in pack_named("tcvn5574-2018").unchecked]
    partial = {"6.1.2.3", "10.2.2", "10.3.1.2", "10.3.3.1", "10.3.4.4", "10.3.6.2", "10.4.12", "10.4.14"}
    assert partial <= numbers(unchecked) and "Annex H" in unchecked
