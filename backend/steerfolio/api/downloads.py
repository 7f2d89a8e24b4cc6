"""Answers that a browser saves as a file."""

import re
from typing import Any
from urllib.parse import quote

from fastapi import Response


def download(name: str, content: bytes, media_type: str) -> Response:
    """The name may be a user's text, so it goes into the header only escaped (RFC 6266)."""
    name = re.sub(r'[\\/:*?"<>|]', "_", name)
    plain = re.sub(r"[^\w .()-]", "_", name, flags=re.ASCII)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, headers={"Content-Disposition": disposition}, media_type=media_type)


def documented(*media_types: str) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`."""
    return {200: {"content": {media_type: {"schema": {"type": "string"}} for media_type in media_types}}}
