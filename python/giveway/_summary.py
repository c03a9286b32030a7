"""Reads the summary of a gw_result."""

from __future__ import annotations

import json
from typing import Any

from ._library import CData, decode, encode, lib, take_text


def summary_of(result: CData) -> dict[str, Any]:
    """The whole summary."""
    summary: dict[str, Any] = json.loads(take_text(lib.gw_result_json(result)))
    return summary


def texts_of(result: CData, key: str) -> list[str]:
    """A list of strings in the summary, such as "warnings"."""
    numbers = range(1, lib.gw_result_count(result, encode(key)) + 1)
    return [decode(lib.gw_result_text(result, encode(f"{key}.{number}"))) for number in numbers]
