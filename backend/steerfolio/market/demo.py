"""A simulated market, so that a new install has something to steer. No company in it exists."""

import numpy as np

from steerfolio.arrays import Indices, Matrix, Vector
from steerfolio.market.dataset import Attribute, Dataset

# Sector: share of the market, beta, yearly own volatility, dividend yield, P/E, ESG score, a word for names.
_SECTORS = {
    "Communication": (0.04, 1.00, 0.19, 0.020, 20, 58, "Media"),
    "Consumer Discretionary": (0.11, 1.05, 0.21, 0.015, 20, 62, "Brands"),
    "Consumer Staples": (0.08, 0.62, 0.15, 0.028, 21, 55, "Foods"),
    "Energy": (0.05, 1.20, 0.21, 0.028, 19, 36, "Resources"),
    "Financials": (0.14, 1.12, 0.14, 0.020, 16, 57, "Capital"),
    "Health Care": (0.12, 1.00, 0.19, 0.011, 23, 59, "Medical"),
    "Industrials": (0.14, 1.05, 0.15, 0.017, 21, 53, "Works"),
    "Information Technology": (0.13, 1.25, 0.20, 0.011, 26, 68, "Systems"),
    "Materials": (0.05, 1.08, 0.17, 0.020, 19, 46, "Minerals"),
    "Real Estate": (0.07, 0.65, 0.13, 0.036, 24, 72, "Estates"),
    "Utilities": (0.07, 0.38, 0.11, 0.036, 18, 47, "Power"),
}
_ONSETS = (
    "B",
    "Br",
    "C",
    "D",
    "Dr",
    "F",
    "G",
    "H",
    "J",
    "K",
    "L",
    "M",
    "N",
    "P",
    "Qu",
    "R",
    "S",
    "T",
    "V",
    "Z",
)
_VOWELS = ("a", "e", "i", "o", "u")
# Chosen so that no onset, vowel and middle spell a rude word.
_MIDDLES = ("ln", "lm", "br", "dr", "nd", "ns", "rb", "rm", "rl", "rv", "sk", "lt", "th", "vr", "dw", "pl")
_ENDINGS = ("ane", "ath", "eby", "ell", "ern", "ica", "ium", "ith", "olm", "ond", "ory", "ua", "und", "yne")
_DAYS_PER_YEAR = 252
_LAST_DATE = np.datetime64("2024-12-31")


def demo_market(assets: int = 300, dates: int = 1260, seed: int = 2024) -> Dataset:
    """Daily prices from a market factor, sector factors and own noise, all with fat tails."""
    random = np.random.default_rng(seed)
    shares, *profile = np.array([row[:-1] for row in _SECTORS.values()], dtype=float).T
    sector = random.choice(len(_SECTORS), assets, p=shares / shares.sum())
    beta, own, dividend, pe, esg = (column[sector] for column in profile)
    size = random.standard_normal(assets)
    beta = beta * random.lognormal(0, 0.15, assets)
    own = own * random.lognormal(-0.05 * size, 0.28)
    returns = _returns(random, dates - 1, sector, beta, own)
    growth = np.exp(np.vstack([np.zeros(assets), returns.cumsum(axis=0)]))
    prices = np.maximum(np.round(growth / growth[-1] * random.lognormal(4.3, 0.7, assets), 4), 1e-4)
    market_cap = np.asarray(np.round(np.exp(24.1 + 1.05 * size), -6), dtype=np.float64)
    names = _names(random, assets)
    sectors = [list(_SECTORS)[index] for index in sector]
    pays = np.where(random.random(assets) > 0.12, 1.0, 0.0)
    yields: Vector = dividend * pays
    return Dataset(
        assets=tuple(names),
        frequency="daily",
        periods_per_year=_DAYS_PER_YEAR,
        dates=np.busday_offset(_LAST_DATE, np.arange(1 - dates, 1)),
        prices=prices,
        volumes=_volumes(random, returns, market_cap / prices[-1]),
        attributes={
            "dividend_yield": Attribute((yields * random.lognormal(0, 0.35, assets)).round(4), "high"),
            "pe": Attribute(np.round(pe * random.lognormal(0, 0.35, assets), 1), "low"),
            "market_cap": Attribute(market_cap),
            "esg": Attribute(np.round(np.clip(random.normal(esg + 2 * size, 10), 5, 98), 1), "high"),
        },
        labels={
            "name": tuple(f"{n} {_SECTORS[s][-1]}" for n, s in zip(names.values(), sectors, strict=True)),
            "sector": tuple(sectors),
        },
        simulated=True,
    )


def _returns(random: np.random.Generator, days: int, sector: Indices, beta: Vector, own: Vector) -> Matrix:
    """Daily log returns. The factors' drifts are set, not drawn, so that no seed gives a falling market."""

    def shocks(columns: int) -> Matrix:
        # Student's t with 4 degrees of freedom has variance 2. The clip keeps out freak days.
        standard = np.clip(random.standard_t(4, (days, columns)) / np.sqrt(2), -9, 9)
        return np.asarray(standard / np.sqrt(_DAYS_PER_YEAR))

    market, sectors = 0.125 * shocks(1), 0.09 * shocks(len(_SECTORS))
    common = beta * (market - market.mean()) + (sectors - sectors.mean(axis=0))[:, sector]
    drift = (0.055 + 0.05 * beta) / _DAYS_PER_YEAR
    return np.asarray(np.clip(drift + common + own * shocks(len(beta)), -0.2, 0.2))


def _volumes(random: np.random.Generator, returns: Matrix, shares_outstanding: Vector) -> Matrix:
    """A steady share of the company changes hands each day, and more on days of large moves."""
    usual = shares_outstanding**0.7 * random.lognormal(0.85, 0.45, len(shares_outstanding))
    moves = np.abs(np.vstack([returns[:1], returns])) / np.sqrt((returns**2).mean(axis=0))
    return np.asarray(np.round(usual * random.lognormal(0.2 * moves - 0.1, 0.3), -2))


def _names(random: np.random.Generator, count: int) -> dict[str, str]:
    """Invented names by ticker, in the tickers' order."""
    names: dict[str, str] = {}
    while len(names) < count:
        name = "".join(parts[random.integers(len(parts))] for parts in (_ONSETS, _VOWELS, _MIDDLES, _ENDINGS))
        ticker = name[: 5 if len(names) < 1000 else None].upper()
        names.setdefault(
            ticker if ticker not in names or len(names) < 1000 else f"{ticker}{len(names)}", name
        )
    return dict(sorted(names.items()))
