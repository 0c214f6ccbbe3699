"""A problem in the user's terms (`Problem`), and the integer form that the searches see (`model.Model`).

Read problem.py, then model.py. The rest brings the user's data to them, from memory and from files alike:

    graphs.py, qubo.py, ising.py    tell which container the data came in
    inputs.py, tables/              turn a container into `Entries`; coefficients.py keeps the numbers exact
    review.py                       settles repeated pairs, and finds what the user should hear
"""

from .problem import Problem

__all__ = ["Problem"]
