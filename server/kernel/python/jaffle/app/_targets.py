"""The globs of `auto_test` and `auto_test_map`."""

from __future__ import annotations

import itertools
import os
import re

_WILDCARD = re.compile(r"(\*\*/|\*\*|\*)")
_CAPTURES = {"**/": "(?:(.*)/)?", "**": "(.*)", "*": "([^/]*)"}


def to_regex(pattern: str) -> str:
    """A regular expression with one group for each wildcard."""
    parts = _WILDCARD.split(os.path.normpath(pattern))
    return "".join(_CAPTURES.get(part) or re.escape(part) for part in parts)


def match(pattern: str, path: str) -> tuple[str, ...] | None:
    """What each wildcard stands for, if the path matches."""
    found = re.fullmatch(to_regex(pattern), path, re.DOTALL)
    return found.groups("") if found else None


def lead(pattern: str, target: str, path: str) -> str | None:
    """Where one entry of `auto_test_map` leads from a path, if the path matches."""
    values = match(pattern, path)
    if values is None:
        return None
    # In the Python Jaffle the match of `**/` ends in its slash, so a target may leave that out.
    wildcards = _WILDCARD.findall(os.path.normpath(pattern))
    with_slashes = tuple(
        f"{value}/" if value and wildcard == "**/" else value
        for wildcard, value in zip(wildcards, values)
    )
    usual, other = _fill(target, values), _fill(target, with_slashes)
    return other if os.path.exists(other) and not os.path.exists(usual) else usual


def _fill(target: str, values: tuple[str, ...]) -> str:
    """Puts the values in the place of each `{}` in turn, or of `{0}`, `{1}` and so on."""
    turns = itertools.count()

    def value_for(place: re.Match[str]) -> str:
        index = int(place[1]) if place[1] else next(turns)
        return values[index] if index < len(values) else ""

    path = re.sub(r"\{(\d*)\}", value_for, target)
    # A leading `{}/` that matched no folder does not lead to the root.
    return os.path.normpath(path if target.startswith("/") else path.lstrip("/"))
