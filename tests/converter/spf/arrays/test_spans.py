"""Spans give what slicing and joining bytes would give."""

import random

import numpy as np
import pytest

from ifcj.converter.spf.arrays.spans import Spans, as_bytes, digits_of, ranges


@pytest.mark.parametrize("separator", [b"", b","])
@pytest.mark.parametrize("lengths", [[0], [7], [255], [0, 1, 2, 40, 254, 255, 256, 700]])
@pytest.mark.parametrize("count", [0, 1, 200])
def test_spans_are_joined_as_bytes_are(separator, lengths, count):
    chance = random.Random(count)
    text = chance.randbytes(1000)
    sizes = chance.choices(lengths, k=count)
    starts = [chance.choice([0, chance.randint(0, 1000 - size), 1000 - size]) for size in sizes]
    spans = Spans(as_bytes(text), np.array(starts, np.int64), np.array(sizes, np.int64))
    expected = [text[start : start + size] for start, size in zip(starts, sizes, strict=True)]
    assert spans.joined(separator) == Spans.of(expected).joined(separator) == separator.join(expected)


@pytest.mark.parametrize("numbers", [[], [0], [9, 10, 9999, 10_000, 10**15 - 1, 10**15, 2**63 - 1]])
def test_numbers_are_spelt_in_decimal_digits(numbers):
    values = np.array(numbers, np.int64)
    assert Spans.of_numbers(values).joined(b" ").decode() == " ".join(map(str, numbers))
    assert digits_of(values, 5).tobytes().decode() == "".join(f"{each % 10**5:05}" for each in numbers)


def test_ranges_follow_one_another():
    assert ranges(np.array([5, 9, 1]), np.array([2, 0, 3])).tolist() == [5, 6, 1, 2, 3]
