"""An app's `options` block, which can be read as a dict or as in the Python Jaffle."""

from __future__ import annotations

from typing import Any


def _with_methods(value: Any) -> Any:
    """Gives a nested block or list the methods that `options` itself has."""
    if isinstance(value, dict):
        return Options({key: _with_methods(each) for key, each in value.items()})
    if isinstance(value, list):
        return OptionList(_with_methods(each) for each in value)
    return value


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return value


class _Readable:
    """The methods of both a block and a list.

    The server has evaluated the whole config, so `render` has no templates left to fill in.
    `options[key]`, `get(key)` and `get_raw(key)` give plain dicts and lists, because libraries such
    as PyYAML refuse a subclass. `options.key` and `get(key, render=True)` give these classes.
    """

    def _find(self, key: Any, default: Any) -> Any:
        raise NotImplementedError

    def get(self, key: Any, default: Any = None, raw: bool = False, render: bool = False) -> Any:
        if raw:
            return self.get_raw(key, default)
        value = self._find(key, default)
        return _with_methods(value) if render and value is not default else value

    def get_raw(self, key: Any, default: Any = None, render: bool = True) -> Any:
        value = self._find(key, default)
        return _plain(value) if isinstance(value, _Readable) else value

    def raw(self, render: bool = False) -> Any:
        """A copy that is made of plain dicts and lists."""
        return _plain(self)


class Options(_Readable, dict):
    def _find(self, key: Any, default: Any) -> Any:
        return dict.get(self, key, default)

    def __getattr__(self, name: str) -> Any:
        if name in self:
            return _with_methods(self[name])
        known = ", ".join(map(str, self)) or "none"
        raise AttributeError(f'there is no option "{name}". The options are: {known}')


class OptionList(_Readable, list):
    def _find(self, key: Any, default: Any) -> Any:
        return self[key] if -len(self) <= key < len(self) else default
