"""Draws the flat sketches of the manual into docs/images."""

import cmath
import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

IMAGES = Path(__file__).parent.parent / "docs/images"
UNIT, WIDTH, HEIGHT = 36, 7.5, 6.6
INK, RED = "#1f2933", "#d81e1e"
FILLS = ["#6fa8dc", "#f6b26b", "#8cc98a", "#ffdf80", "#b39ddb", "#6cc9c4"]

# Points are complex numbers, and a panel is a list of SVG elements.
Quad = tuple[complex, complex, complex, complex]
Panel = list[str]


def place(point: complex) -> tuple[str, str]:
    return f"{UNIT * (point.real + 0.75):.1f}", f"{UNIT * (HEIGHT - 1.1 - point.imag):.1f}"


def line(points: Iterable[complex], width: float = 0.6, fill: str = "none", colour: str = INK) -> str:
    path = " ".join(",".join(place(point)) for point in points)
    return f'<polyline points="{path}" fill="{fill}" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round"/>'


def text(point: complex, words: str) -> str:
    return '<text x="{}" y="{}">{}</text>'.format(*place(point), words)


def dot(point: complex) -> str:
    return '<circle cx="{}" cy="{}" r="5" fill="{}"/>'.format(*place(point), RED)


def patch(at: Callable[[float, float], complex], steps: tuple[int, int], fill: str, samples: int = 1) -> Panel:
    """The image of the unit square, with its grid."""
    along = [k / samples for k in range(samples + 1)]
    sides = [[at(t, 0) for t in along], [at(1, t) for t in along], [at(1 - t, 1) for t in along]]
    rim = [point for side in sides for point in side] + [at(0, 1 - t) for t in along]
    first = [line(at(i / steps[0], t) for t in along) for i in range(1, steps[0])]
    return [line(rim, 2, fill), *first, *(line(at(t, j / steps[1]) for t in along) for j in range(1, steps[1]))]


def block(quad: Quad, steps: tuple[int, int] = (1, 1), fill: str = FILLS[0]) -> Panel:
    a, b, c, d = quad
    return patch(lambda u, v: (1 - v) * (a + u * (b - a)) + v * (d + u * (c - d)), steps, fill)


def box(low: complex, high: complex) -> Quad:
    return low, complex(high.real, low.imag), high, complex(low.real, high.imag)


def blocks(quads: Sequence[Quad], steps: Sequence[tuple[int, int]] = ()) -> Panel:
    parts = zip(quads, steps or [(1, 1)] * len(quads), FILLS)
    return [element for part in parts for element in block(*part)]


def save(name: str, panels: dict[str, Panel]) -> None:
    width, height = round(UNIT * WIDTH * len(panels)), round(UNIT * HEIGHT)
    style = f'font-family="sans-serif" font-size="14" text-anchor="middle" fill="{INK}"'
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" {style}>']
    lines.append('<rect width="100%" height="100%" fill="white"/>')
    for number, (caption, panel) in enumerate(panels.items()):
        lines += [f'<g transform="translate({UNIT * WIDTH * number:g})">', *panel, text(3 - 0.8j, caption), "</g>"]
    (IMAGES / f"{name}.svg").write_text("\n".join([*lines, "</svg>\n"]))


def fan(valence: int) -> Panel:
    centre, turn = 3 + 2.5j, cmath.rect(1, 2 * math.pi / valence)
    rays = [1.7j * turn**k for k in range(valence)]
    reach = 2.4 / abs(rays[0] + rays[1])
    quads = [(centre, centre + a, centre + reach * (a + a * turn), centre + a * turn) for a in rays]
    return blocks(quads, [(3, 3)] * valence) + [dot(centre)] * (valence != 4)


def main() -> None:
    save("valence", {"valence 3: singular": fan(3), "valence 4: regular": fan(4), "valence 5: singular": fan(5)})
    bend = patch(lambda u, v: 0.5 + cmath.rect(2.5 + 2.5 * v, math.pi / 2 * (1 - u)), (6, 3), FILLS[0], 24)
    save("chart", {"in space": bend, "in its chart": block(box(1j, 6 + 4j), (6, 3))})

    corners = [dot(1.5 + 3.5j), dot(4 + 2j)]
    right = [box(1.5, 4 + 2j), box(4, 6 + 2j), box(1.5 + 2j, 4 + 3.5j), box(1.5 + 3.5j, 4 + 5j)]
    burnt = [box(0, 1.5 + 3.5j), *right]
    complexes = {
        "base complex: walls cross": blocks([box(0, 1.5 + 2j), *right, box(2j, 1.5 + 3.5j)]),
        "fire: the later wall ends in a T": blocks(burnt),
        "reduced: walls are retracted": blocks([burnt[0], box(1.5, 4 + 5j), right[1]]),
    }
    save("fire", {caption: panel + corners for caption, panel in complexes.items()})

    def numbered(panel: Panel, *numbers: float) -> Panel:
        return panel + [text(at, f"{number:g}") for at, number in zip([-0.4 + 1.6j, 1.1 + 0.9j, 1.1 + 2.6j], numbers)]

    # The tall block is drawn in two parts, so that its rows meet those beside it.
    parts = block(box(0, 1.5 + 2j), (2, 3)) + block(box(2j, 1.5 + 3.5j), (2, 2))
    meshed = [element.replace('stroke-width="2"', 'stroke-width="0.6"') for element in parts]
    meshed += [line([*burnt[0], 0], 2)]
    meshed += [it for part in zip(right, [(3, 3), (3, 3), (3, 2), (3, 2)], FILLS[1:]) for it in block(*part)]
    save(
        "steps",
        {"lengths: 3.5 = 2 + 1.5": numbered(blocks(burnt), 3.5, 2, 1.5), "steps at scale 1.35: 5 = 3 + 2": meshed},
    )

    left, thin, far = box(0, 2.9 + 3j), box(2.9, 3.1 + 4.5j), box(3.1 + 1.5j, 6 + 4.5j)
    kept = blocks([left, thin, far], [(2, 2), (1, 3), (2, 2)])
    lower: list[Quad] = [(0, 3.1, 3.1 + 1.5j, 1.5j), (1.5j, 3.1 + 1.5j, 2.9 + 3j, 3j)]
    upper: list[Quad] = [(3.1 + 1.5j, 6 + 1.5j, 6 + 3j, 2.9 + 3j), box(2.9 + 3j, 6 + 4.5j)]
    gone = [
        it for quads, fill in [(lower, FILLS[0]), (upper, FILLS[2])] for q in quads for it in block(q, (2, 1), fill)
    ]
    save("zero-arcs", {"every arc has a step": kept, "the thin block has none": gone})

    def cone(border: list[complex], centre: complex) -> Panel:
        return [line([*border, border[0]], 2, FILLS[0]), *(line([centre, point]) for point in border), dot(border[2])]

    lengths, whole = cone([0, 6, 6 + 1j, 6 + 4j, 4j], 3 + 2j), cone([1, 5, 5 + 2j, 5 + 4j, 1 + 4j], 3 + 2j)
    save("sigma", {"a block with arcs of 1 and 3": lengths, "the same with one step on each": whole})


if __name__ == "__main__":
    main()
