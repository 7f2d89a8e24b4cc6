import json

import pytest

import steerfolio
from tests.contract import names, openapi
from tests.contract.record import DOCUMENT, NAMES, RECORDS


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.name)
def test_the_public_surface_is_the_recorded_one(path):
    current, breaks = RECORDS[path]
    recorded, now = json.loads(path.read_text()), current()
    assert breaks(recorded, now) == [], "This breaks programs that work today."
    assert breaks(now, recorded) == [], "Record the additions with `make contract`."


@pytest.mark.parametrize("name", steerfolio.__all__)
def test_each_public_name_is_there(name):
    assert getattr(steerfolio, name).__name__ == name


def changed(change):
    old, new = json.loads(DOCUMENT.read_text()), json.loads(DOCUMENT.read_text())
    change(new["paths"], new["components"]["schemas"])
    return " ".join(openapi.breaks(old, new))


def fields(schemas, name):
    return schemas[name]["properties"]


BREAKING = {
    "POST /api/v1/solve is gone": lambda paths, _: paths.pop("/api/v1/solve"),
    "no longer answers 201": lambda paths, _: paths["/api/v1/sessions"]["post"]["responses"].pop("201"),
    "query:limit is gone": lambda paths, _: paths["/api/v1/sessions"]["get"].pop("parameters"),
    "reply.portfolio.gap is gone": lambda _, schemas: fields(schemas, "PortfolioOut").pop("gap"),
    "gap may have another type": lambda _, schemas: fields(schemas, "PortfolioOut").update(
        gap={"anyOf": [{"type": "number"}, {"type": "null"}]}
    ),
    "points is now required": lambda _, schemas: schemas["FrontierIn"]["required"].append("points"),
    "points has a tighter maximum": lambda _, s: fields(s, "FrontierIn")["points"].update(maximum=9),
    "points has another default": lambda _, s: fields(s, "FrontierIn")["points"].update(default=9),
    "solver allows fewer values": lambda _, s: fields(s, "SolveIn")["solver"]["enum"].remove("gurobi"),
    "body.method": lambda _, schemas: fields(schemas, "SolveIn")["method"]["oneOf"].pop(),
}


@pytest.mark.parametrize("message", BREAKING)
def test_a_breaking_change_is_seen(message):
    assert message in changed(BREAKING[message])


def test_additions_break_nothing():
    def add(paths, schemas):
        paths["/api/v1/more"] = paths["/api/v1/solve"]
        fields(schemas, "PortfolioOut")["more"] = fields(schemas, "SolveIn")["more"] = {"type": "string"}
        fields(schemas, "SolveIn")["solver"]["enum"].append("more")
        fields(schemas, "FrontierIn")["points"]["maximum"] *= 2

    assert changed(add) == ""


@pytest.mark.parametrize(
    ("parameters", "broken"),
    [("problem solver= more=", False), ("problem solver= more", True), ("problem solver", True), ("", True)],
)
def test_a_changed_signature_is_seen(parameters, broken):
    old = json.loads(NAMES.read_text())
    assert bool(names.breaks(old, old | {"calls": old["calls"] | {"prepare": parameters}})) == broken
