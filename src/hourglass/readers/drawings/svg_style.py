"""The part of CSS that decides whether and where an SVG element is drawn."""

import re
from collections import defaultdict
from xml.etree.ElementTree import Element

INHERITED = {
    **{"fill": "black", "stroke": "none", "visibility": "visible", "fill-rule": "nonzero"},
    **{"fill-opacity": "1", "stroke-opacity": "1"},
}
EFFECTS = ("clip-path", "mask", "filter", "marker", "marker-start", "marker-mid", "marker-end")
UNSUPPORTED = ("transform-origin", "transform-box")
PROPERTIES = {*INHERITED, *EFFECTS, *UNSUPPORTED, "display", "opacity", "transform"}
SIMPLE_SELECTOR = re.compile(r"(?:\*|[\w-]+)?(?:[.#][\w-]+)*")
IMPORTANT = "!important"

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
        return {name: value for name, value in style.items() if value not in ("inherit", "")}


def is_zero(opacity: str) -> bool:
    return bool(re.fullmatch(r"(0+(\.0*)?|\.0+)%?", opacity))


def is_painted(style: Style, paint: str) -> bool:
    return style[paint] not in ("none", "transparent") and not is_zero(style[f"{paint}-opacity"])
