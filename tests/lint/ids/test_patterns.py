import random
import re
from contextlib import suppress
from itertools import product

import pytest

from ifcj.lint.ids import patterns
from ifcj.lint.ids.patterns import Pattern, PatternError


@pytest.mark.parametrize(
    ("source", "matching", "other"),
    [
        ("DT[0-9]{2}", "DT01", "DT012"),
        ("a|bc", "bc", "abc"),
        ("^a$", "^a$", "a"),
        ("a.b", "a b", "a\nb"),
        ("[a-z-[aeiou]]+", "bcd", "bad"),
        ("[^a-z-[0-4]]", "5", "4"),
        (r"\w+", "Türé2+", "a_b"),
        (r"\s", "\t", "\xa0"),
        (r"[\S\s]+\S", "a\nb", "ab "),
        (r"[^\d\W]", "é", "٣"),
        (r"\p{Lu}\P{L}", "É1", "é1"),
        (r"\p{IsCyrillic}+", "Стена", "Wall"),
        (r"\i\c*", "_a-1", "1a"),
        (r"[-a\]^-]+", "-]^a", "b"),
        (r"\d\/\d", "1/2", "1\\2"),
        ("(a|)b", "b", "a"),
        ("a{0}b", "b", "ab"),
        ("(a?){1000000000}b", "aaab", "aaa"),
        (".{1,65535}", "a" * 3000, ""),
    ],
    ids=lambda text: text[:20],
)
def test_a_pattern_means_what_xml_schema_says(source, matching, other):
    assert Pattern(source).matches(matching)
    assert not Pattern(source).matches(other)


@pytest.mark.parametrize(
    "source",
    [
        "*a",
        "a**",
        "(a",
        "a)",
        "[a",
        "[]",
        "[z-a]",
        "a{2,1}",
        "a{",
        "\\",
        r"\b",
        r"(a)\1",
        "(?i)a",
        r"\p{Xy}",
        "(" * 5000,
    ],
    ids=lambda text: text[:20],
)
def test_a_malformed_pattern_is_refused(source):
    with pytest.raises(PatternError):
        Pattern(source)


def random_pattern(chance, depth):
    atoms = ["a", "b", ".", "[ab]"]
    if depth:
        atoms += [f"({'|'.join(random_pattern(chance, depth - 1) for _ in range(chance.randint(1, 2)))})"] * 3
    repeats = ["", "", "?", "*", "+", "{2}", "{0,2}", "{2,}", "{1,3}"]
    return "".join(chance.choice(atoms) + chance.choice(repeats) for _ in range(chance.randint(0, 3)))


@pytest.mark.parametrize("remembered", [200_000, 20])
def test_it_agrees_with_re_on_what_the_dialects_share(remembered, monkeypatch):
    monkeypatch.setattr(patterns, "_MOST_REMEMBERED", remembered)
    chance = random.Random(remembered)
    texts = ["".join(each) for size in range(5) for each in product("ab", repeat=size)]
    for source in (random_pattern(chance, 2) for _ in range(80)):
        pattern = Pattern(source)
        assert list(map(pattern.matches, texts)) == [bool(re.fullmatch(source, each)) for each in texts], source


@pytest.mark.parametrize("source", ["(a+)+b", "(a|aa)*b", "(.*a){20}b", "(a*)*" * 30 + "b", "((a|a?)+)+b"])
def test_what_makes_backtracking_explode_is_matched(source):
    pattern = Pattern(source)
    assert not pattern.matches("a" * 20_000)
    assert pattern.matches("a" * 20_000 + "b")


@pytest.mark.parametrize("source", ["(((a{1,999}){1,999}){1,999}){1,999}b", "(.{0,5000}){0,5000}b", ".*a.{9999}b"])
def test_the_steps_for_counted_repeats_grow_no_faster_than_the_text(source, monkeypatch):
    steps, take = [], Pattern._take
    monkeypatch.setattr(patterns, "_RESERVE", 1000)
    monkeypatch.setattr(Pattern, "_take", lambda *arguments: steps.append(take(*arguments)))
    with suppress(PatternError):
        assert not Pattern(source).matches("a" * 2000)
    assert len(steps) <= 1000 + 200 * 2000


def test_no_length_of_text_buys_more_than_the_most_steps(monkeypatch):
    monkeypatch.setattr(patterns, "_MOST_STEPS", 1000)
    with pytest.raises(PatternError, match="too many steps"):
        Pattern(".{0,999999}").matches("a" * 5000)
