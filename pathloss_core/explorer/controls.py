"""The explorer's controls. Those for a model's options are made from its declaration."""

import html
from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..analysis.environments import in_environment
from ..analysis.typed_options import read_options
from ..analysis.variants import GEOMETRY, Variant
from ..framework import Model
from ..framework.inputs import Keyword
from ..models.catalogue import MODELS
from ..support.wording import number
from .options import choice_in_words, label_of, options_that_apply

Callback = Callable[[], None]


def field(kind: Any, label: str, label_px: int = 120, **keywords: Any) -> Any:
    """Return a labelled control of this widget class that fills the width of the panel."""
    style = {"description_width": f"{label_px}px"}
    return kind(description=label, style=style, layout={"width": "auto"}, **keywords)


def text_widget(text: str = "") -> Any:
    """Return a widget that shows HTML. The caller must escape a user's text."""
    shown = widgets.HTML(text)
    shown.add_class("mathjax_ignore")  # a $ in a file's name is no equation
    shown.add_class("pathloss-text")
    return shown


def show(widget: Any, visible: bool) -> None:
    """Show or hide a widget."""
    widget.layout.display = None if visible else "none"


class NumberControl:
    """A box for an exact value, and a logarithmic slider that writes into it."""

    def __init__(
        self, label: str, value: float, ends: tuple[float, float], changed: Callback
    ) -> None:
        self.box = widgets.FloatText(
            value,
            description=label,
            style={"description_width": "120px"},
            layout={"width": "215px"},
        )
        low, high = np.log10(ends)
        self._slider = widgets.FloatLogSlider(
            value,
            min=low,
            max=high,
            step=0.01,
            readout=False,
            continuous_update=False,
            layout={"width": "auto", "flex": "1"},
        )
        self._updating = False
        self._slider.observe(self._slid, "value")
        self.box.observe(lambda _: self._typed(changed), "value")
        self.widget = widgets.HBox([self.box, self._slider])

    def _slid(self, change: Any) -> None:
        if not self._updating:
            self.box.value = float(f"{change.new:.3g}")

    def _typed(self, changed: Callback) -> None:
        self._updating = True  # the slider clamps, and must not change what was typed
        if self.box.value > 0:
            self._slider.value = self.box.value
        self._updating = False
        changed()


def _option_control(model: Model[...], keyword: Keyword) -> Any:
    if keyword.choices:
        words = (choice_in_words(model, keyword.name, choice) for choice in keyword.choices)
        options = [(text, position) for position, text in enumerate(words)]
        return field(widgets.Dropdown, label_of(keyword), options=options)
    usual = "automatic" if keyword.default is None else number(keyword.default)
    return field(widgets.Text, label_of(keyword), 220, placeholder=usual, continuous_update=False)


class ModelRow:
    """One chosen model, with a control for each option that applies."""

    def __init__(
        self, variant: Variant, changed: Callback, remove: Callable[["ModelRow"], None]
    ) -> None:
        self.model, self.edited = variant.model, False
        self._given, self._changed = variant, changed
        # The options that were named or set by hand. The environment fills in the others.
        self._own = dict(variant.options)
        self._shown: Variant | None = None
        self._applying: set[str] = set()
        self._typed: dict[str, str] = {}
        self._updating = False
        self.controls = {
            name: _option_control(self.model, keyword)
            for name, keyword in self.model.keywords.items()
            if name not in GEOMETRY and not keyword.kind and not np.ndim(self._own.get(name, 0))
        }
        for name, control in self.controls.items():
            control.observe(lambda change, name=name: self._set(name, change.new), "value")

        self._title = text_widget(f"<b>{html.escape(variant.label)}</b>")
        self._title.layout.flex = "1"
        self._more = widgets.ToggleButton(description="Options", layout={"width": "75px"})
        button = widgets.Button(description="Remove", layout={"width": "75px"})
        button.on_click(lambda _: remove(self))
        options = widgets.VBox(list(self.controls.values()), layout={"display": "none"})
        self._more.observe(lambda change: show(options, change.new), "value")
        self.widget = widgets.VBox([widgets.HBox([self._title, self._more, button]), options])

    def _set(self, name: str, value: Any) -> None:
        if self._updating:
            return
        self.edited = True
        self._own.pop(name, None)
        if choices := self.model.keywords[name].choices:
            self._own[name] = choices[value]
        else:
            self._typed[name] = "".join(value.split())
        self._changed()

    def variant(self, environment: str) -> Variant:
        """Return the model with its present options, and update the controls to show them."""
        typed = {name: text for name, text in self._typed.items() if text}
        self._own |= read_options(self.model, typed)
        self._typed.clear()
        variant = in_environment(self._with(self._own), environment)
        if self._shown is not None and str(variant) == str(self._shown):
            return variant
        applying = options_that_apply(variant, self.controls)
        # Drop the options that no longer apply, such as an office's walls in a macrocell.
        for name in (self._applying - applying) & self._own.keys():
            if not self.model.keywords[name].required:
                del self._own[name]
        self._applying, variant = applying, in_environment(self._with(self._own), environment)
        self._show(variant)
        return variant

    def _with(self, options: Mapping[str, Any]) -> Variant:
        """Return the row's model with exactly these options."""
        given = self._given
        if not self.edited and options.keys() == given.options.keys():
            return given
        ordered = {name: options[name] for name in self.model.keywords if name in options}
        variant = Variant(self.model, **ordered)
        variant.named_as, variant.files = given.named_as, given.files
        return variant

    def _show(self, variant: Variant) -> None:
        self._shown, self._updating = variant, True
        for name, control in self.controls.items():
            keyword, value = self.model.keywords[name], variant.options.get(name)
            if keyword.choices:
                control.value = keyword.choices.index(variant.options.get(name, keyword.default))
            else:
                control.value = "" if value is None else number(value)
            show(control, name in self._applying or value not in (None, keyword.default))
        self._updating = False
        self._title.value = f"<b>{html.escape(variant.label)}</b>"
        show(self._more, any(each.layout.display is None for each in self.controls.values()))

    @property
    def label(self) -> str:
        """The model's name for display."""
        return (self._shown or self._given).label


class ModelPicker:
    """The catalogue as a list, with the models of the environment first."""

    def __init__(self, add: Callable[[Model[...]], object]) -> None:
        self._add, self.widget = add, field(widgets.Dropdown, "Add a model")
        self.widget.observe(self._picked, "value")

    def offer(self, environment: str) -> None:
        """Fill the list for this environment."""
        options = [("choose…", "")]
        for model in sorted(MODELS.values(), key=lambda each: environment not in each.environments):
            other = "" if environment in model.environments else ", for other links"
            options.append((f"{model.title} ({model.evidence}{other})", model.name))
        self.widget.options = options
        self.widget.value = ""

    def _picked(self, change: Any) -> None:
        if change.new:
            self.widget.value = ""
            self._add(MODELS[change.new])
