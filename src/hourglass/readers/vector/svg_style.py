"""The part of CSS that decides whether and where an SVG element is drawn."""

import re
from collections import defaultdict
from xml.etree.ElementTree import Element

from hourglass.readers.records import NUMBER

INHERITED = {
    **{"fill": "black", "stroke": "none", "visibility": "visible", "fill-rule": "nonzero"},
    **{"fill-opacity": "1", "stroke-opacity": "1", "color": "black"},
    **{"stroke-width": "1", "stroke-linecap": "butt"},
}
EFFECTS = ("clip-path", "mask", "filter", "marker", "marker-start", "marker-mid", "marker-end")
UNSUPPORTED = ("transform-origin", "transform-box")
PROPERTIES = {
    *(*INHERITED, *EFFECTS, *UNSUPPORTED),
    *("display", "opacity", "transform", "stop-color", "stop-opacity"),
}
SIMPLE_SELECTOR = re.compile(r"(?:\*|[\w-]+)?(?:[.#][\w-]+)*")
IMPORTANT = "!important"
ALPHA = re.compile(r"\w+\((?:(?:[^,]*,){3}|[^/]*/)([^,)]*)\)")  # rgba(r, g, b, a), rgb(r g b / a)
WHITE = re.compile(r"white|#fff|#ffffff|rgb\(([\s,]*(255|100%)){3}\s*\)")

Style = dict[str, str]


def without_comments(css: str) -> str:
    return re.sub(r"/\*.*?(?:\*/|\Z)", "", css, flags=re.DOTALL)


def declarations(css: str) -> Style:
    pairs = (item.partition(":") for item in without_comments(css).lower().split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs if name.strip() in PROPERTIES}


class StyleSheet:
    """The rules that select by tag, class and id. `skipped` lists the others that could matter."""

    def __init__(self, root: Element) -> None:
        self.rules: dict[str, list[tuple[tuple[int, ...], set[str], Style]]] = defaultdict(list)
        self.skipped: list[str] = []
        self.ids = {f"#{e.get('id')}".lower(): e for e in root.iter() if e.get("id")}
        self.clear_gradients: dict[str, bool] = {}
        css = without_comments("\n".join(sheet.text or "" for sheet in root.iter("style")))
        if "@import" in css:
            self.skipped.append("@import")
        heads: list[str] = []
        pieces = re.split(r"([{}])", css)
        for order, (text, brace) in enumerate(zip(pieces[::2], pieces[1::2], strict=False)):
            if brace == "{":
                heads.append(text.rpartition(";")[2].strip())
            elif heads:
                selectors, style = heads.pop(), declarations(text)
                for selector in map(str.strip, selectors.split(",") if style else []):
                    if heads or not selector or not SIMPLE_SELECTOR.fullmatch(selector):
                        self.skipped.append(heads[0] if heads else selector)
                        continue
                    parts = re.findall(r"[.#]?[\w-]+", selector) or ["*"]
                    rank = (selector.count("#"), selector.count("."), selector[0].isalpha(), order)
                    self.rules[parts[-1]].append((rank, set(parts), style))

    def style_of(self, element: Element) -> Style:
        """Return what the element declares: attributes, then rules, then its `style`."""
        classes = (f".{name}" for name in element.get("class", "").split())
        keys = {"*", element.tag, f"#{element.get('id', '')}", *classes}
        rules = [rule for key in keys for rule in self.rules.get(key, []) if rule[1] <= keys]
        layers = [
            {name: value.strip().lower() for name, value in element.items() if name in PROPERTIES},
            *(style for _, _, style in sorted(rules, key=lambda rule: rule[0])),
            declarations(element.get("style", "")),
        ]
        items = [item for layer in layers for item in layer.items()]
        items.sort(key=lambda item: item[1].endswith(IMPORTANT))
        style = {name: value.removesuffix(IMPORTANT).strip() for name, value in items}
        style |= {name: INHERITED[name] for name in INHERITED if style.get(name) == "initial"}
        return {name: v for name, v in style.items() if v not in ("inherit", "unset", "")}

    def is_painted(self, style: Style, paint: str) -> bool:
        """Tell whether the fill or the stroke shows."""
        colour = style["color"] if style[paint] == "currentcolor" else style[paint]
        if link := re.match(r"""url\(["'\s]*(#[^"'\s)]+)""", colour):
            if link[1] not in self.clear_gradients:
                self.clear_gradients[link[1]] = self.is_clear_gradient(link[1])
            colour = "none" if self.clear_gradients[link[1]] else colour
        thin = paint == "stroke" and is_zero(style["stroke-width"])
        return not (thin or is_clear(colour) or is_zero(style[f"{paint}-opacity"]))

    def is_clear_gradient(self, link: str) -> bool:
        gradient = self.ids.get(link)
        # Inkscape keeps the stops in a second gradient.
        if gradient is not None and not len(gradient):
            gradient = self.ids.get(link_of(gradient).lower())
        stops = [] if gradient is None else list(map(self.style_of, gradient.findall("stop")))
        return bool(stops) and all(
            is_clear(stop.get("stop-color", "")) or is_zero(stop.get("stop-opacity", ""))
            for stop in stops
        )


def link_of(element: Element) -> str:
    return element.get("href", element.get("{http://www.w3.org/1999/xlink}href", "")).strip()


def is_zero(amount: str) -> bool:
    """Tell whether an opacity or a width is nothing, in any unit."""
    number = NUMBER.match(amount.strip())
    return number is not None and float(number[0]) <= 0


def is_clear(colour: str) -> bool:
    if alpha := ALPHA.fullmatch(colour):
        return is_zero(alpha[1])
    return bool(re.fullmatch(r"none|transparent|#\w{3}0|#\w{6}00", colour))
