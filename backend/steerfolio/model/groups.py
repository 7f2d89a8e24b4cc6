"""Which assets belong to a group."""

import numpy as np

from steerfolio.arrays import Mask
from steerfolio.checks import listed, require
from steerfolio.errors import BadRequestError
from steerfolio.model.problem import Group
from steerfolio.model.region import Members
from steerfolio.model.universe import Universe, among


def members_of(group: Group, universe: Universe) -> Members:
    """An asset that lacks the attribute is left out, or else counts against the limit either way."""
    name = group.attribute
    if name is None:
        members = among(universe.assets, group.assets or ())
        return Members(members, members)
    by_text = name in universe.problem.dataset.labels
    members, unknown = _by_text(group, name, universe) if by_text else _by_number(group, name, universe)
    if universe.problem.missing == "exclude":
        universe.leave_out(unknown, "missing_attribute", f"for having no {name}")
        return Members(members, members)
    what = f"With no {name}, counted toward the most of {group.name} but not toward its least"
    universe.tell("unknown_group", universe.named(unknown), what)
    return Members(members, members | unknown)


def _by_text(group: Group, name: str, universe: Universe) -> tuple[Mask, Mask]:
    labels = universe.problem.dataset.labels[name]
    choices = sorted({label for label in labels if label is not None})
    require(
        group.above is None and group.below is None, f"{name} is text: group {group.name} needs 'equals'."
    )
    # A misspelt sector would make an empty group, and its limit would silently hold nothing back.
    require(
        group.equals in choices,
        f"Group {group.name}: no asset has {name} {group.equals!r}. Choose from {listed(choices, 15)}.",
    )
    own = [labels[column] for column in universe.columns]
    return np.array([label == group.equals for label in own]), np.array([label is None for label in own])


def _by_number(group: Group, name: str, universe: Universe) -> tuple[Mask, Mask]:
    values = universe.facts.attribute(name)
    by_median = universe.problem.missing == "median"
    values = universe.complete(name, values, 1.0) if by_median else values[universe.columns]
    members = np.isfinite(values)
    if isinstance(group.equals, str):
        raise BadRequestError(f"{name} is a number: group {group.name} cannot compare it with text.")
    if group.equals is not None:
        members &= values == group.equals
    if group.above is not None:
        members &= values > group.above
    if group.below is not None:
        members &= values < group.below
    return members, ~np.isfinite(values)
