"""The explorer's controls. Those of a model follow from its declaration."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..analysis.variants import GEOMETRY, Variant
from ..framework.inputs import Keyword
from ..framework.units import in_words
from ..models.catalogue import MODELS
from ..support.wording import number

Callback = Callable[[], None]
WRAPPING = {"flex_flow": "row wrap"}
WHOLE_LABEL = {"description_width": "initial"}


def label_of(keyword: str) -> str:
    return " ".join(in_words(keyword, "in").split()).removesuffix(" in")


class NumberControl:
    """A box for an exact value, and a logarithmic slider that writes into it."""

    def __init__(
        self, label: str, value: float, ends: tuple[float, float], changed: Callback
    ) -> None:
        self.box = widgets.FloatText(
            value,
            description=label,
            style={"description_width": "130px"},
            layout={"width": "230px"},
        )
        low, high = np.log10(ends)
        self._slider = widgets.FloatLogSlider(
            value,
            min=low,
            max=high,
            step=0.01,
            readout=False,
            continuous_update=False,
            layout={"width": "170px"},
        )
        self._following = False
        self._slider.observe(self._slid, "value")
        self.box.observe(lambda _: self._typed(changed), "value")
        self.widget = widgets.HBox([self.box, self._slider])

    def _slid(self, change: Any) -> None:
        if not self._following:
            self.box.value = float(f"{change.new:.3g}")

    def _typed(self, changed: Callback) -> None:
        self._following = True  # the slider clamps, and must not change what was typed
        if self.box.value > 0:
            self._slider.value = self.box.value
        self._following = False
        changed()


def _option_control(keyword: Keyword, value: Any) -> Any:
    shared = {"description": label_of(keyword.name), "style": WHOLE_LABEL}
    if keyword.choices:
        options = [(str(choice), position) for position, choice in enumerate(keyword.choices)]
        chosen = keyword.choices.index(keyword.default if value is None else value)
        return widgets.Dropdown(
            options=options, value=chosen, layout={"width": "max-content"}, **shared
        )
    usual = "automatic" if keyword.default is None else number(keyword.default)
    text = "" if value is None else number(value)
    return widgets.Text(
        text, placeholder=usual, continuous_update=False, layout={"width": "250px"}, **shared
    )


class ModelRow:
    """One chosen model, with a control for each of its options."""

    def __init__(
        self, variant: Variant, changed: Callback, remove: Callable[["ModelRow"], None]
    ) -> None:
        self.model, self._named = variant.model, set(variant.options)
        self.controls = {
            name: _option_control(keyword, variant.options.get(name))
            for name, keyword in self.model.keywords.items()
            if name not in GEOMETRY
        }
        for control in self.controls.values():
            control.observe(lambda _: changed(), "value")
        button = widgets.Button(description="Remove", layout={"width": "80px"})
        button.on_click(lambda _: remove(self))
        title = widgets.Label(
            self.model.title, style={"font_weight": "bold"}, layout={"width": "170px"}
        )
        choices = [c for c in self.controls.values() if isinstance(c, widgets.Dropdown)]
        numbers = widgets.HBox(
            [c for c in self.controls.values() if c not in choices], layout=WRAPPING
        )
        numbers.layout.display = "none"
        more = widgets.ToggleButton(description="More", layout={"width": "70px"})
        more.observe(
            lambda change: setattr(numbers.layout, "display", None if change.new else "none"),
            "value",
        )
        line = [button, title, *choices, *([more] if numbers.children else [])]
        self.widget = widgets.VBox([widgets.HBox(line, layout=WRAPPING), numbers])

    @property
    def text(self) -> str:
        """The model and its options, as a study file has them."""
        words = [self.model.name]
        for name, control in self.controls.items():
            keyword = self.model.keywords[name]
            if not keyword.choices:
                words += [f"{name}={''.join(control.value.split())}"] * bool(control.value.strip())
            elif keyword.choices[control.value] != keyword.default or name in self._named:
                words.append(f"{name}={keyword.choices[control.value]}")
        return " ".join(words)


def model_picker(add: Callable[[Variant], None]) -> Any:
    options = [
        ("choose…", ""),
        *((f"{m.title} ({m.evidence})", name) for name, m in MODELS.items()),
    ]
    picker = widgets.Dropdown(
        options=options, description="Add a model", style=WHOLE_LABEL, layout={"width": "380px"}
    )

    def picked(change: Any) -> None:
        if change.new:
            picker.value = ""
            model = MODELS[change.new]
            usual = next(iter(model.environments.values()), [{}])[0]
            add(Variant(model, **usual))

    picker.observe(picked, "value")
    return picker
