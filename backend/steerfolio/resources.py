"""Where the files that are not Python modules are: inside an installed wheel, or in the checkout."""

from importlib.resources import files
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def frontend() -> Path:
    return _folder("frontend")


def migrations() -> Path:
    return _folder("migrations")


def plotly_bundle() -> Path:
    return Path(str(files("plotly") / "package_data" / "plotly.min.js"))


def _folder(name: str) -> Path:
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parents[1] / name
