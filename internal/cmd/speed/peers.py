"""python3 peers.py DATA CASE prints the version of arch and its warm median time in
seconds for one fit with standard errors, or nothing if arch is not installed."""

import statistics
import sys
import timeit

try:
    import arch
    import numpy
    import pandas
except ImportError:
    sys.exit()

prices = pandas.read_csv(sys.argv[1] + "/prices.csv", index_col="date")
prices = prices.loc["1997-11-04":"2009-11-04", ["wti", "brent"]].dropna()
returns = 100 * numpy.diff(numpy.log(prices["wti"].to_numpy()))
options = {
    "GARCH": {},
    "GJRSkewT": {"o": 1, "dist": "skewt"},
    "EGARCH": {"vol": "EGARCH", "o": 1},
}[sys.argv[2]]


def fit():
    return arch.arch_model(returns, **options).fit(disp="off").std_err


fit()
print(arch.__version__, statistics.median(timeit.repeat(fit, number=1, repeat=31)))
