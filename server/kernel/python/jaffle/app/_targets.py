"""The globs of `auto_test` and `auto_test_map`."""

from __future__ import annotations

import os
import re

_WILDCARDS = {"**/": "(?:(.*)/)?", "**": "(.*)", "*": "([^/]*)"}


def match(pattern: str, path: str) -> tuple[str, ...] | None:
    """What each wildcard stands for, if the path matches."""
    parts = re.split(r"(\*\*/|\*\*|\*)", os.path.normpath(pattern))
    source = "".join(_WILDCARDS.get(part) or re.escape(part) for part in parts)
    found = re.fullmatch(source, path, re.DOTALL)
    return found.groups("") if found else None


def fill(target: str, values: tuple[str, ...]) -> str:
    """Puts the values in the place of each `{}` in turn."""
    remaining = iter(values)
    path = re.sub(r"\{\}", lambda _: next(remaining, ""), target)
    # A leading `{}/` that matched no folder does not lead to the root.
    return os.path.normpath(path if target.startswith("/") else path.lstrip("/"))
