"""Finds the words in which the window speaks of a problem."""

from explorer.problems.independent_set import IndependentSetWords
from explorer.problems.interface import Words
from explorer.problems.python.words import RuleWords
from explorer.problems.steiner.words import SteinerWords
from solver.dp.driver import Driver
from solver.problems.steiner.driver import SteinerDriver

_OWN_WORDS = {"independent-set": IndependentSetWords}


def words_for(driver: Driver) -> Words:
    """Return a problem's words. This never runs a user's file."""
    if isinstance(driver, SteinerDriver):
        return SteinerWords()
    return rule_words_for(driver)


def rule_words_for(driver: Driver) -> RuleWords:
    """Return a built-in problem's own words, or else those that are true of any rules."""
    return _OWN_WORDS.get(driver.name, RuleWords)(driver)
