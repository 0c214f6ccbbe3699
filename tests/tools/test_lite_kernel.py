"""The limit on a cell's output in a browser."""

import random

import lite_kernel
import pytest
from lite_kernel import LAST_LINES_SHOWN, LINE_LENGTH, MOST_LINES_SHOWN, OutputLimit


def limited():
    sent = []
    return OutputLimit(lambda stream, text: sent.append((stream, text))), sent


@pytest.mark.parametrize("seed", range(20))
def test_ordinary_output_arrives_whole_and_in_order(seed):
    rng = random.Random(seed)
    pieces = ["", "\n", "word ", "é\r", "two\nlines", "x" * 450]
    written = [(rng.choice(["stdout", "stdout", "stderr"]), rng.choice(pieces)) for _ in range(200)]
    limit, sent = limited()
    for stream, text in written:
        assert limit.write(stream, text) == len(text)
    limit.end_cell()

    def letters(messages):
        return [(stream, letter) for stream, text in messages for letter in text]

    assert letters(sent) == letters(written)


@pytest.mark.parametrize("text", ["1\n", "1", "\n", "x" * 100_000], ids=["lines", "no end", "empty", "long"])
def test_endless_output_is_bounded_and_then_stopped_and_the_next_cell_starts_afresh(text, monkeypatch):
    monkeypatch.setattr(lite_kernel, "LINES_BEFORE_STOPPING", 2 * MOST_LINES_SHOWN)
    limit, sent = limited()
    with pytest.raises(KeyboardInterrupt, match="Does the loop ever end"):
        for _ in range(3 * MOST_LINES_SHOWN * LINE_LENGTH):
            limit.write("stdout", text)
    limit.end_cell()
    assert len(sent) == MOST_LINES_SHOWN + 1 + LAST_LINES_SHOWN
    assert max(len(text) for _, text in sent) <= LINE_LENGTH
    limit.write("stdout", "next\n")
    assert sent[-1] == ("stdout", "next\n")
