"""These are the hybrid's searches. To add one, list its subclass of `Search` in SEARCHES."""

from ..interface import Search
from .annealing import PopulationAnnealing
from .exchange import ExchangeAnnealing
from .tabu import TabuSearch

# Of two searches with equal shares, the earlier one goes first, so the order affects seeded results.
SEARCHES: tuple[type[Search], ...] = (PopulationAnnealing, TabuSearch, ExchangeAnnealing)
