"""What the paper says, in its own words. A test finds each in its section of the paper's text."""

from typing import NamedTuple


class Quotation(NamedTuple):
    words: str
    section: str

    def __str__(self) -> str:
        return f"“{self.words}” (Section {self.section})"


SAYS = {
    "reach": Quotation("achieved most of the best-known values", "4.3"),
    "misses in Table 1": Quotation("only failed in the 6b problem", "4.1"),
    "misses in Table 2": Quotation("the B-VNS algorithm could obtain all of the best-known values", "4.1"),
    "good on QUBO": Quotation("the differences were insignificant", "4.1"),
    "good on max-cut": Quotation("solutions as satisfactorily as the VNS algorithm", "4.2"),
    "fast on max-cut": Quotation(
        "substantially faster than the VNS algorithm, in all of the tested problems", "4.2"
    ),
    "reason": Quotation(
        "chunk size C, gives the B-VNS algorithm the potential to be faster",
        "4.3",
    ),
    "fast on small QUBO": Quotation(
        "substantially faster than the VNS algorithm, for problems with sizes of less than 500", "4.3"
    ),
    "five as fast": Quotation(
        "computation times of the two algorithms were only statistically the same in problems", "4.1"
    ),
    "level on large QUBO": Quotation("with sizes of 500, the B-VNS algorithm was comparable", "4.1"),
    "no risk": Quotation("equal to the VNS algorithm’s parameters can avoid this risk", "4.3"),
    "best": Quotation("performed best in all of the max-cut problems", "5"),
    "binomial": Quotation(
        "our results suggest that the use of binomial distribution to construct neighborhood structures can "
        "improve performance",
        "5",
    ),
    "jump": Quotation("with Jump VNS, the thorough search behavior may be lost", "1"),
    "larger": Quotation("The result would be improved, by enlarging the parameter values", "4.3"),
}
