"""python3 peers.py DATA PEER CASE prints the version of arch or scivol and its warm median
time in seconds for one fit with standard errors, or nothing if the peer is not installed."""

import importlib
import statistics
import sys
import timeit
import warnings

data, peer_name, case = sys.argv[1:]
try:
    import numpy
    import pandas

    peer = importlib.import_module(peer_name)
except ImportError:
    sys.exit()

prices = pandas.read_csv(data + "/prices.csv", index_col="date")
prices = prices.loc["1997-11-04":"2009-11-04", ["wti", "brent"]].dropna()
oil = 100 * numpy.diff(numpy.log(prices.to_numpy()), axis=0)
wti = oil[:, 0].copy()


def arch_fit():
    if case == "HAR":
        realized = pandas.read_csv(data + "/wti_sp500_realized.csv", index_col="date")
        variances = realized.loc[:"2019-12-30", "wti_rv"].dropna().to_numpy()
        return lambda: peer.univariate.HARX(variances, lags=[1, 5, 22], rescale=False).fit(disp="off").std_err
    options = {
        "GARCH": {},
        "GJRSkewT": {"o": 1, "dist": "skewt"},
        "EGARCH": {"vol": "EGARCH", "o": 1},
        "FIGARCH": {"vol": "FIGARCH"},
    }[case]
    return lambda: peer.arch_model(wti, **options).fit(disp="off").std_err


def scivol_fit():
    """scivol fits no mean here, so it is given demeaned returns."""
    peer.settings.show_progress = False
    if case.startswith("DCC"):
        returns = oil if case == "DCC2" else pandas.read_csv(data + "/dow29.csv").to_numpy()
        returns = returns - returns.mean(axis=0)
        margin = peer.GARCH(1, 1) + peer.Normal()
        return lambda: peer.DCC(1, 1).fit(returns, univariate_spec=margin).std_errors
    variance, density = {
        "GARCH": (peer.GARCH, peer.Normal),
        "GARCHZeroMean": (peer.GARCH, peer.Normal),
        "GJRSkewT": (peer.GJRGARCH, peer.SkewT),
        "EGARCH": (peer.EGARCH, peer.Normal),
    }[case]
    demeaned = wti - wti.mean()
    return lambda: (variance(1, 1) + density()).fit(demeaned).std_errors


warnings.simplefilter("ignore")
fit = arch_fit() if peer_name == "arch" else scivol_fit()
first = timeit.timeit(fit, number=1)
times = [first] if first > 5 else timeit.repeat(fit, number=1, repeat=3 if first > 0.2 else 31)
print(peer.__version__, statistics.median(times))
