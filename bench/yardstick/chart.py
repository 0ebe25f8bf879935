"""Draws the yardstick's times as SVG: a panel of bars for each workload, each with a scale of its own."""

from dataclasses import dataclass

LABELS = {name.lower(): name for name in ("wcl", "simdjson", "Lua", "LuaJIT", "DuckDB", "Jsonnet")}
COLUMNS, PANEL_WIDTH, PANEL_HEIGHT, LABEL_WIDTH, BAR_WIDTH, ROW_HEIGHT, TOP = 3, 290, 145, 78, 135, 21, 44
# A bar this many times wcl's is cut, so that the others can still be told apart.
LONGEST = 12


@dataclass(frozen=True)
class Timing:
    milliseconds: float
    finished: bool = True

    def __str__(self) -> str:
        if not self.finished:
            return f"over {self.milliseconds / 1000:g} s"
        if self.milliseconds >= 1000:
            return f"{self.milliseconds / 1000:.1f} s"
        return f"{self.milliseconds:.{int(self.milliseconds < 10)}f} ms"


def panel(name: str, times: dict[str, Timing]) -> str:
    full = min(max(timing.milliseconds for timing in times.values()), times["wcl"].milliseconds * LONGEST)
    parts = [f'<text x="16" font-weight="bold" font-size="14">{name}</text>']
    for row, (program, timing) in enumerate(times.items()):
        y, width = 10 + row * ROW_HEIGHT, max(1.0, BAR_WIDTH * min(1.0, timing.milliseconds / full))
        colour = "#1769c2" if program == "wcl" else "#a9b2bd"
        parts += [
            f'<text x="16" y="{y + 12}">{LABELS[program]}</text>',
            f'<rect x="{LABEL_WIDTH}" y="{y}" width="{width:.1f}" height="15" fill="{colour}"/>',
            f'<text x="{LABEL_WIDTH + width + 5:.1f}" y="{y + 12}">{timing}</text>',
        ]
        if timing.milliseconds > full:
            parts.append(f'<path d="M{LABEL_WIDTH + width - 18} {y + 16}l6 -17" stroke="#fff" stroke-width="4"/>')
    return "\n".join(parts)


def draw(results: dict[str, dict[str, Timing]]) -> str:
    width, height = COLUMNS * PANEL_WIDTH, TOP + -(-len(results) // COLUMNS) * PANEL_HEIGHT
    panels = "".join(
        f'<g transform="translate({i % COLUMNS * PANEL_WIDTH} {TOP + 14 + i // COLUMNS * PANEL_HEIGHT})">\n'
        f"{panel(name, times)}\n</g>\n"
        for i, (name, times) in enumerate(results.items())
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
        ' font-family="sans-serif" font-size="12" fill="#1f2328">\n<rect width="100%" height="100%" fill="#fff"/>\n'
        '<text x="16" y="24" font-size="13">Time of the whole process; shorter is faster. simdjson only reprints'
        f" the result. A broken bar is cut short.</text>\n{panels}</svg>\n"
    )
