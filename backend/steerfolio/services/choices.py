"""What a problem on one dataset can be made of."""

from collections import Counter
from uuid import UUID

import numpy as np

from steerfolio.market.dataset import Dataset
from steerfolio.model.catalog import attribute_names, offered_objectives, presets
from steerfolio.model.display import display_of
from steerfolio.services.schemas.datasets import (
    AssetLabels,
    AttributeRange,
    Choices,
    LabelCount,
    ObjectiveOffer,
    PresetOut,
)
from steerfolio.services.schemas.problems import ProblemIn


def choices(dataset: Dataset, dataset_id: UUID) -> Choices:
    return Choices(
        objectives=[ObjectiveOffer.model_validate(offer) for offer in offered_objectives(dataset)],
        presets=[
            PresetOut(
                id=preset.id,
                name=preset.name,
                description=preset.description,
                problem=ProblemIn.of(preset.problem, dataset_id),
            )
            for preset in presets(dataset)
        ],
        attributes=[_range(dataset, name) for name in attribute_names(dataset)],
        labels={name: _counts(texts) for name, texts in dataset.labels.items() if name != "name"},
        assets=asset_labels(dataset),
    )


def asset_labels(dataset: Dataset) -> dict[str, AssetLabels]:
    unknown = (None,) * len(dataset.assets)
    names, sectors = dataset.labels.get("name", unknown), dataset.labels.get("sector", unknown)
    return {
        asset: AssetLabels(name=name, sector=sector)
        for asset, name, sector in zip(dataset.assets, names, sectors, strict=True)
    }


def _range(dataset: Dataset, name: str) -> AttributeRange:
    values = dataset.attributes[name].values if name in dataset.attributes else np.empty(0)
    known = values[np.isfinite(values)]
    display = display_of(f"max:{name}", dataset)
    spread = {"min": known.min(), "median": np.median(known), "max": known.max()} if known.size else {}
    return AttributeRange(name=name, unit=display.unit, factor=display.factor, **spread)


def _counts(texts: tuple[str | None, ...]) -> list[LabelCount]:
    counts = Counter(text for text in texts if text is not None)
    return [LabelCount(value=text, count=count) for text, count in sorted(counts.items())]
