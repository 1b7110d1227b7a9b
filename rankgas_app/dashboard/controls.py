"""Widgets that show a value held in the session and write changes back, so choices survive page switches."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st

from rankgas_app.dashboard import session

Value = TypeVar("Value")
Number = TypeVar("Number", int, float)


def control(
    widget: Callable[..., Any], label: str, value: Any, store: Callable[[Any], object], /, **settings: Any
) -> None:
    """`label` is Markdown, so it must never hold a user's text."""
    key = f"control {settings.pop('key', label)}"
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=lambda: store(st.session_state[key]), **settings)


def _view(
    widget: Callable[..., Any], label: str, name: str, default: Value, is_valid: Callable[[Any], bool], **settings: Any
) -> Value:
    """A value from a link, or from other data, may not suit; then the default stands."""
    view = session.current().view
    if name in view and not is_valid(view[name]):
        del view[name]
    value: Value = view.get(name, default)
    control(widget, label, value, lambda new: view.update({name: new}), key=f"view {name}", **settings)
    return value


def sections(name: str, titles: Sequence[str]) -> str:
    """Like tabs, but only the chosen one is computed."""
    settings = {"options": titles, "required": True, "label_visibility": "collapsed", "wrap": True}
    return _view(st.segmented_control, "Show", name, titles[0], lambda value: value in titles, **settings)


def choose(label: str, name: str, options: Sequence[Value], default: int = 0, **settings: Any) -> Value:
    return _view(
        st.selectbox, label, name, options[default], lambda value: value in options, options=options, **settings
    )


def choose_several(
    label: str, name: str, options: Sequence[Value], default: Sequence[Value], most: int, **settings: Any
) -> list[Value]:
    def is_valid(values: Any) -> bool:
        return (
            isinstance(values, list)
            and len(values) <= most
            and all(value in options and values.count(value) == 1 for value in values)
        )

    return _view(
        st.multiselect,
        label,
        name,
        list(default),
        is_valid,
        options=options,
        max_selections=most,
        select_all=False,
        **settings,
    )


def slide(label: str, name: str, low: Number, high: Number, default: Number, step: Number, **settings: Any) -> Number:
    def is_valid(value: Any) -> bool:
        return type(value) is type(default) and low <= value <= high

    return _view(st.slider, label, name, default, is_valid, min_value=low, max_value=high, step=step, **settings)


def switch(label: str, name: str, **settings: Any) -> bool:
    return _view(st.toggle, label, name, False, lambda value: isinstance(value, bool), **settings)
