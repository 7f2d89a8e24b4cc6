"""What all requests and answers share."""

import unicodedata
from collections.abc import Mapping
from typing import Annotated, Any, Generic, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, Strict, StringConstraints

Item = TypeVar("Item")

LARGEST_COUNT = 10**9  # fits the integers of both databases


def _one_line(text: str) -> str:
    if any(unicodedata.category(character) == "Cc" for character in text):
        raise ValueError("A name is one line, without control characters")
    return text


# Strict, so that `true` and "5" are not taken for numbers.
Number = Annotated[float, Strict()]
Count = Annotated[int, Field(strict=True, ge=0, le=LARGEST_COUNT)]
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200), AfterValidator(_one_line)
]
Values = Mapping[str, float]


class In(BaseModel):
    """Part of a request."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, str_max_length=1000)

    def stated(self, **replaced: object) -> dict[str, Any]:
        """The fields, as arguments for the core's class of the same shape."""
        return dict(self) | replaced


class Out(BaseModel):
    """Part of an answer."""

    model_config = ConfigDict(from_attributes=True, json_schema_serialization_defaults_required=True)


class Paging(In):
    limit: int = Field(100, ge=1, le=1000)
    offset: int = Field(0, ge=0, le=LARGEST_COUNT)


class Page(Out, Generic[Item]):
    items: list[Item]
    total: int
