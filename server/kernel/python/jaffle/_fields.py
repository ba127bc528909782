"""Fills in the `{fields}` of Python code after it is parsed, so that no value becomes code."""

from __future__ import annotations

import ast
import re
import string
from typing import Any, NamedTuple

# The name that stands where a field was, until the code has been parsed.
PLACEHOLDER = re.compile(r"__jaffle_field_(\d+)__")


class Field(NamedTuple):
    value: Any
    # What `str.format` would write, with the field's conversion and format applied.
    text: str


def hold_places(code: str, args: tuple[Any, ...], named: dict[str, Any]) -> tuple[str, list[Field]]:
    """Puts a name where each field is. Code that is no format string keeps its other braces."""
    formatter = string.Formatter()
    parts: list[str] = []
    fields: list[Field] = []
    positional = iter(range(len(args)))
    try:
        for text, name, spec, conversion in formatter.parse(code):
            parts.append(text)
            if name is not None:
                parts.append(f"__jaffle_field_{len(fields)}__")
                value = formatter.get_field(name or str(next(positional)), args, named)[0]
                converted = formatter.convert_field(value, conversion)
                fields.append(Field(value, format(converted, spec or "")))
    except (ValueError, TypeError, LookupError, AttributeError, StopIteration):
        for number, name in enumerate(named):
            code = code.replace(f"{{{name}}}", f"__jaffle_field_{number}__")
        return code, [Field(value, str(value)) for value in named.values()]
    return "".join(parts), fields


class _Filler(ast.NodeTransformer):
    """A field on its own becomes a literal. In a string or a longer name, it becomes text."""

    def __init__(self, fields: list[Field]) -> None:
        self._fields = fields

    def _fill_text(self, text: str) -> str:
        return PLACEHOLDER.sub(lambda found: self._fields[int(found[1])].text, text)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        found = PLACEHOLDER.fullmatch(node.id)
        if not found:
            node.id = self._fill_text(node.id)
            return node
        literal = ast.parse(repr(self._fields[int(found[1])].value), mode="eval").body
        return ast.copy_location(literal, node)

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        node.attr = self._fill_text(node.attr)
        return self.generic_visit(node)

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if isinstance(node.value, str):
            node.value = self._fill_text(node.value)
        return node


def fill_places(tree: ast.Module, fields: list[Field]) -> ast.Module:
    return ast.fix_missing_locations(_Filler(fields).visit(tree)) if fields else tree
