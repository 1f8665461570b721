"""Each representation's operations against those of the `sets` engine, within a word and beyond."""

import random

import numpy as np
import pytest

from solver.problems.steiner.bagcommon.instructions import Queue
from solver.problems.steiner.bagdp.kernel_table import blocks_of
from solver.problems.steiner.bagdp.representations import new_partitions
from solver.problems.steiner.reference import recurrences
from solver.runtime.jit import kernel


@kernel
def operate(partitions, words, a, b, answers):
    """From the first two words, fill in the rest."""
    left, right = words[0], words[1]
    words[2], words[3] = partitions.connect(left, a, b), partitions.isolate(left, a)
    words[4], words[5] = partitions.merge(left, right), partitions.singletons()
    for index in range(4):
        words[6 + index] = partitions.leaders(words[2 + index])
    answers[0], answers[1] = partitions.same_block(left, a, b), partitions.is_alone(left, a)
    answers[2], answers[3] = partitions.refines(left, right), partitions.connections(left)
    answers[4], answers[5] = partitions.share_a_pair(left, right), partitions.is_full()


@pytest.mark.parametrize("representation", ["union-find", "adjacency", "cutrow"])
@pytest.mark.parametrize("slots", [2, 6, 7, 11, 12, 16])
def test_operations_match_sets(monkeypatch, representation, slots):
    monkeypatch.setattr("solver.problems.steiner.bagdp.representations.FIRST_POOL_WORDS", 2**21)
    partitions = new_partitions(representation, Queue(None, None, None, 1, slots, 1))
    words, answers = np.zeros(10, np.uint64), np.zeros(6, np.int64)
    words[:2] = 3 if representation != "union-find" else 0
    operate(partitions, words, 0, 1, answers)
    alone = frozenset(frozenset({slot}) for slot in range(slots))
    word_of, chance = {alone: words[5]}, random.Random(slots)
    for _ in range(400):
        (left, right), (a, b) = chance.choices(list(word_of), k=2), chance.sample(range(slots), 2)
        words[:2] = word_of[left], word_of[right]
        operate(partitions, words, a, b, answers)
        expected = [
            recurrences.glue(left, frozenset({a, b})),
            recurrences.without(left, a) | {frozenset({a})},
            recurrences.merge(left, right),
        ]
        for partition, word, leaders in zip(expected, words[2:], words[6:], strict=False):
            masks = {sum(1 << slot for slot in block) for block in partition}
            assert set(blocks_of(int(leaders), 2**slots - 1)) == masks
            assert word_of.setdefault(partition, word) == word
        assert answers[:4].tolist() == [
            any({a, b} <= block for block in left),
            frozenset({a}) in left,
            recurrences.refines(left, right),
            recurrences.connections(left),
        ]
        shares_a_pair = any(len(x & y) > 1 for x in left for y in right)
        assert (
            answers[4] == shares_a_pair
            if representation == "adjacency"
            else answers[4] <= shares_a_pair
        )
        assert not answers[5]
    assert len(set(word_of.values())) == len(word_of)
