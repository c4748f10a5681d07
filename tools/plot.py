"""Size against speed as an SVG, with a panel for each set or group of sets."""

import math
from collections.abc import Callable, Iterator, Sequence
from html import escape

# Each method's speed and size, by its name.
Points = dict[str, tuple[float, float]]
# Left, top, right and bottom.
Box = tuple[float, float, float, float]

PANEL_WIDTH, PANEL_HEIGHT, CAPTION_HEIGHT = 440, 330, 26
LEFT, RIGHT, TOP, BOTTOM = 44, PANEL_WIDTH - 14, 30, PANEL_HEIGHT - 26
LETTER_WIDTH, LINE_HEIGHT = 6.3, 12

# It paints its own ground, since a page's theme need not be the one that the image is told of.
STYLE = """svg{--paper:#fff;--ink:#1b1f24;--peer:#59636e;--grid:#e1e5ea;--ours:#c24e00}
@media(prefers-color-scheme:dark){
svg{--paper:#0d1117;--ink:#e8ecf1;--peer:#9aa5b1;--grid:#2a313a;--ours:#ffa657}}
text{font:11px sans-serif}g{fill:var(--peer,#59636e)}rect{fill:var(--paper,#fff)}
path{fill:none;stroke:var(--grid,#e1e5ea)}polyline{fill:none;stroke:var(--ours,#c24e00)}
.ours{fill:var(--ours,#c24e00);font-weight:700}
.title{fill:var(--ink,#1b1f24);font-size:13px;font-weight:700}"""
CAPTION = "Size (up) and compression speed (right), against xz -6. Lower right is better."


def draw(panels: dict[str, Points]) -> str:
    """`panels` maps each title to its points: each method's name, with its speed and size."""
    columns = min(len(panels), 2)
    width = columns * PANEL_WIDTH
    height = math.ceil(len(panels) / columns) * PANEL_HEIGHT + CAPTION_HEIGHT
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}" role="img">',
        f"<title>{CAPTION}</title>",
        f"<style>{STYLE}</style>",
        f'<rect width="{width}" height="{height}" rx="6"/>',
        f"<g>{text(width / 2, 18, CAPTION, anchor='middle')}</g>",
    ]
    for index, (name, points) in enumerate(panels.items()):
        row, column = divmod(index, columns)
        corner = f"{column * PANEL_WIDTH} {row * PANEL_HEIGHT + CAPTION_HEIGHT}"
        lines += [f'<g transform="translate({corner})">', *panel(name, points), "</g>"]
    return "\n".join([*lines, "</svg>\n"])


def text(x: float, y: float, words: str, anchor: str | None = None, style: str = "") -> str:
    anchored = f' text-anchor="{anchor}"' if anchor else ""
    return f'<text x="{x:.0f}" y="{y:.0f}"{anchored}{style}>{escape(words)}</text>'


def axis(
    values: Sequence[float], start: float, end: float, margin: float
) -> Callable[[float], float]:
    """A logarithmic scale from `start` to `end`, with room around the values."""
    low, high = math.log(min(values) / margin), math.log(max(values) * margin)
    return lambda value: start + (math.log(value) - low) / (high - low) * (end - start)


def panel(title: str, points: Points) -> Iterator[str]:
    speeds, sizes = zip(*points.values(), strict=True)
    across, up = axis(speeds, LEFT, RIGHT, 1.8), axis(sizes, BOTTOM, TOP, 1.06)
    yield text(LEFT, TOP - 8, title, style=' class="title"')
    for speed in (0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300):
        if LEFT <= (x := across(speed)) <= RIGHT:
            yield f'<path d="M{x:.0f} {TOP}V{BOTTOM}"/>' + text(
                x, BOTTOM + 14, f"{speed}×", "middle"
            )
    for size in (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.5, 2, 3, 5):
        if TOP <= (y := up(size)) <= BOTTOM:
            yield f'<path d="M{LEFT} {y:.0f}H{RIGHT}"/>' + text(
                LEFT - 5, y + 4, f"{size:.0%}", "end"
            )

    places = {name: (across(speed), up(size)) for name, (speed, size) in points.items()}
    ours = [name for name in places if name.startswith("synz")]
    corners = " ".join("{:.0f},{:.0f}".format(*places[name]) for name in ours)
    yield f'<polyline points="{corners}"/>'
    taken = [(x - 4, y - 4, x + 4, y + 4) for x, y in places.values()]
    for name, (x, y) in places.items():
        style = ' class="ours"' if name in ours else ""
        taken.append(box := label_box(name, x, y, taken))
        # The width is a guess, so the label is held by the edge next to its point.
        edge, anchor = (
            (box[0], None) if box[0] > x else (box[2], "end") if box[2] < x else (x, "middle")
        )
        label = text(edge, box[3] - 2, name, anchor, style)
        yield f'<circle cx="{x:.0f}" cy="{y:.0f}" r="3.5"{style}/>{label}'


def label_box(name: str, x: float, y: float, taken: list[Box]) -> Box:
    """Of the places around a point, the one where its label hides least and stays in the panel."""
    width = LETTER_WIDTH * len(name)
    right, left, middle = x + 6, x - 6 - width, x - width / 2
    level, above, below = y - LINE_HEIGHT / 2, y - 5 - LINE_HEIGHT, y + 5
    corners = [(right, level), (left, level), (middle, above), (middle, below)]
    corners += [(side, height) for side in (right, left) for height in (above + 3, below - 3)]

    def overlap(one: Box, other: Box) -> float:
        wide = min(one[2], other[2]) - max(one[0], other[0])
        high = min(one[3], other[3]) - max(one[1], other[1])
        return max(wide, 0) * max(high, 0)

    def harm(box: Box) -> int:
        outside = width * LINE_HEIGHT - overlap(box, (LEFT, TOP, PANEL_WIDTH, BOTTOM))
        return round(outside + sum(overlap(box, other) for other in taken))

    return min(((x, y, x + width, y + LINE_HEIGHT) for x, y in corners), key=harm)
