"""Users' names where there is little room: cut short, but never so that two read the same."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

from hourglass.base.text import printable

# Beside a digit, which is 1.
NARROW = dict.fromkeys("ijlftrI.,:;'|!/()- ", 0.65)
WIDTHS = NARROW | dict.fromkeys("MWmw@%…", 1.6)
IDEOGRAPH = 1.75
CAPITAL = 1.2
# Of the word in which a name parts from another, so many letters stay on either side of the place.
CONTEXT = 4
WORD = re.compile(r"\d+|[^\W\d_]+|.", re.DOTALL)
Trie = dict[str, "Trie"]


def width_of(text: str) -> float:
    """Estimate it in digits. No font can tell, since the viewer picks that."""
    return sum(map(letter_width, text))


def letter_width(letter: str) -> float:
    if unicodedata.combining(letter):
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return IDEOGRAPH
    return WIDTHS.get(letter, CAPITAL if letter.isupper() else 1)


def start_of(text: str, room: float) -> str:
    for count, letter in enumerate(text):
        if (room := room - letter_width(letter)) < 0:
            return text[:count]
    return text


def short(text: str, room: float) -> str:
    text = printable(text)
    return text if width_of(text) <= room else start_of(text, room - width_of("…")) + "…"


def forks_of(names: list[str]) -> Iterator[list[int]]:
    """Yield the places at which each name parts from any of the others. Its end may be one."""
    root: Trie = {}
    paths = []
    for name in names:
        nodes = [root]
        for letter in [*name, ""]:
            nodes.append(nodes[-1].setdefault(letter, {}))
        paths.append(nodes)
    for nodes in paths:
        yield [place for place, node in enumerate(nodes) if len(node) > 1]


def around(name: str, fork: int, context: int) -> range:
    place = min(fork, len(name) - 1)
    word = next(word for word in WORD.finditer(name) if word.end() > place)
    return range(max(word.start(), place - context), min(word.end(), place + context + 1))


def with_gaps(name: str, kept: set[int]) -> str:
    runs = groupby(range(len(name)), kept.__contains__)
    return "".join("".join(name[k] for k in run) if is_kept else "…" for is_kept, run in runs)


def telling(name: str, forks: list[int], room: float) -> str:
    """Keep the places that tell it from the other names, and as much of its start as fits then."""
    if width_of(name) <= room:
        return name
    for context in range(CONTEXT, -1, -1):
        kept = {place for fork in forks for place in around(name, fork, context)}
        if width_of(with_gaps(name, kept)) <= room:
            break
    while kept and width_of(with_gaps(name, kept)) > room:
        kept.remove(min(kept))
    for place in range(len(name)):
        if width_of(with_gaps(name, kept | {place})) > room:
            break
        kept.add(place)
    return with_gaps(name, kept)


def distinct(names: Iterable[str], room: float) -> dict[str, str]:
    """Return each name's title. Those that no cut tells apart are numbered."""
    given = list(dict.fromkeys(names))
    shown = list(map(printable, given))
    forks = list(forks_of(shown))
    titles = [telling(name, own, room) for name, own in zip(shown, forks, strict=True)]
    uses = Counter(titles)
    for k, title in enumerate(titles):
        if uses[title] > 1:
            number = f" #{k + 1}"
            titles[k] = telling(shown[k], forks[k], room - width_of(number)) + number
    return dict(zip(given, titles, strict=True))


def in_two_lines(names: Iterable[str], room: float) -> dict[str, str]:
    """Likewise, where each line has this room."""
    lines = {}
    for name, title in distinct(names, 2 * room - IDEOGRAPH).items():
        first = start_of(title, room)
        lines[name] = f"{first}\n{title[len(first) :]}".rstrip("\n")
    return lines
