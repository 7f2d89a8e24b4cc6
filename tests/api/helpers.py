"""Small markets as files, and short ways to call the API."""

import numpy as np
import pandas as pd

FIRST = {"iteration": 0, "candidate": 0}
MORE_RETURN = {"return": "improve", "variance": "impair", "illiquidity": "impair"}


def table(values, assets=None):
    assets = assets or [f"A{index}" for index in range(values.shape[1])]
    dates = pd.bdate_range("2021-01-04", periods=len(values), name="date")
    return pd.DataFrame(values, dates, assets)


def market(assets=8, dates=120, drift=0.001):
    """Prices and volumes. Later assets are riskier, earn more and trade less."""
    generator = np.random.default_rng(assets)
    noise = generator.normal(size=(dates, assets)) * np.linspace(0.005, 0.02, assets)
    returns = noise - noise.mean(axis=0) + drift * np.linspace(1, 2, assets)
    volumes = generator.uniform(0.8, 1.2, (dates, assets)) * generator.permutation(
        np.geomspace(1e5, 1e7, assets)
    )
    return table(50 * np.cumprod(1 + returns, axis=0)), table(volumes.round())


def files(prices, volumes=None, **others):
    texts = {
        "prices": prices.to_csv(),
        **({} if volumes is None else {"volumes": volumes.to_csv()}),
        **others,
    }
    return [("files", (f"{name}.csv", text)) for name, text in texts.items()]


def upload(api, parts, name="Market"):
    return answer(api.post("/datasets", data={"name": name}, files=parts), 201)


def start(api, problem, **fields):
    return answer(api.post("/sessions", json={"problem": problem, **fields}), 201)


def step(api, session, headers=None, **fields):
    body = {"from": FIRST, **({} if "method" in fields else {"marks": MORE_RETURN}), **fields}
    return api.post(f"/sessions/{session['id']}/iterations", json=body, headers=headers)


def answer(response, status=200):
    assert response.status_code == status, response.text
    return response.json()


def refusal(response, status=422, code=None):
    """The `detail` of a well-formed problem document."""
    document = answer(response, status)
    assert response.headers["content-type"] == "application/problem+json"
    assert set(document) == {"type", "title", "status", "code", "detail", "errors"}
    assert (document["status"], document["code"]) == (status, code or document["code"])
    return document["detail"]
