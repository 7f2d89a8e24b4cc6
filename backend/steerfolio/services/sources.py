"""Files to upload for those who have none: samples, and prices by ticker."""

from steerfolio.market.options import Upload
from steerfolio.services.errors import NotFoundError
from steerfolio.services.roles import require_admin
from steerfolio.services.schemas.accounts import User
from steerfolio.services.schemas.base import Page, Paging
from steerfolio.services.schemas.datasets import Sample, TextFile, TickersIn, TickersOut


def samples(paging: Paging) -> Page[Sample]:
    from steerfolio.market.samples import SAMPLES

    items = [Sample(name=name, description=description) for name, description in SAMPLES.items()]
    return Page[Sample](items=items[paging.offset :][: paging.limit], total=len(items))


def sample(name: str) -> Upload:
    from steerfolio.market.samples import SAMPLES, sample_file

    if name not in SAMPLES:
        raise NotFoundError("There is no such sample. GET /api/v1/samples lists those that exist.")
    return sample_file(name)


def fetch(user: User, request: TickersIn) -> TickersOut:
    from steerfolio.market.yahoo import fetch_tickers

    require_admin(user)
    fetched = fetch_tickers(**request.stated())
    files = [TextFile(name=file.name, text=file.data.decode()) for file in fetched.files]
    return TickersOut(files=files, warnings=list(fetched.warnings))
