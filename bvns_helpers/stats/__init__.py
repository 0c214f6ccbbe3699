"""Summaries and tests of an experiment's runs."""

from .comparison import compare
from .summary import summarize

__all__ = ["compare", "summarize"]
