#!/usr/bin/env python3
"""Turn the results of a race into Markdown tables and a performance profile.

The input has tab-separated rows of problem, solver, seconds, MiB, iterations and worst DIMACS
error; other lines are passed over. A run is solved if that error is at most 1e-6. A problem counts
if a peer solves it, and the fastest peer to do so needs at least 0.25 s.
"""

import argparse
import math
import re
import sys
from dataclasses import dataclass
from html import escape
from pathlib import Path
from statistics import geometric_mean

OURS = "symcone"
SOLVED = 1e-6
SHORTEST_TIMED = 0.25

# Mid-tones, which stand out from both a white and a black page. Dashes tell the lines apart too.
INK = "#7a828c"
LINES = (("#2f81f7", "none"), ("#d9730d", "9 4"), ("#1fa67a", "3 3"), ("#c061cb", "9 3 2 3"))
LEFT, RIGHT, TOP, BOTTOM = 64, 600, 16, 336


@dataclass
class Race:
    """The seconds of each solver on one problem: infinite where it is not solved."""

    name: str
    seconds: dict[str, float]

    def time(self, solver: str) -> float:
        return self.seconds.get(solver, math.inf)

    @property
    def best_peer(self) -> float:
        return min((t for solver, t in self.seconds.items() if solver != OURS), default=math.inf)

    @property
    def counts(self) -> bool:
        return SHORTEST_TIMED <= self.best_peer < math.inf

    @property
    def family(self) -> str:
        return re.split(r"G?\d|[-_]", self.name)[0] or self.name

    def speed_up(self, limit: float) -> float:
        return self.best_peer / (self.time(OURS) if self.time(OURS) < math.inf else limit)

    def slowdown(self, solver: str) -> float:
        return self.time(solver) / min(self.seconds.values())


def read_counted_races(files: list[Path]) -> list[Race]:
    races: dict[str, Race] = {}
    for file in files:
        for line in file.read_text().splitlines():
            fields = line.split("\t")
            if len(fields) == 6 and fields[0] != "problem":
                name, solver, seconds, _, _, error = fields
                time = float(seconds) if float(error) <= SOLVED else math.inf
                races.setdefault(name, Race(name, {})).seconds[solver] = time
    return [race for race in races.values() if race.counts]


def markdown(header: list[str], rows: list[list[str]]) -> str:
    rule = ["---"] + ["---:"] * (len(header) - 1)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rule, *rows))


def problem_table(races: list[Race], solvers: list[str], limit: float) -> str:
    def row(race: Race) -> list[str]:
        times = [f"{t:.2f}" if t < math.inf else "unsolved" for t in map(race.time, solvers)]
        return [race.name, *times, f"{race.speed_up(limit):.2f}"]

    header = ["Problem", *(f"{solver} (s)" for solver in solvers), "Speed-up"]
    return markdown(header, [row(race) for race in races])


def family_table(races: list[Race], limit: float) -> str:
    def row(label: str, members: list[Race]) -> list[str]:
        ratios = [race.speed_up(limit) for race in members]
        solved = sum(race.time(OURS) < math.inf for race in members)
        figures = (geometric_mean(ratios), min(ratios), max(ratios))
        return [label, str(len(members)), str(solved), *(f"{ratio:.2f}" for ratio in figures)]

    families = sorted({race.family for race in races}, key=str.lower)
    rows = [row(family, [race for race in races if race.family == family]) for family in families]
    header = ["Family", "Problems", f"Solved by {OURS}", "Speed-up", "Lowest", "Highest"]
    return markdown(header, [*rows, row("**All**", races)])


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(words)}</text>'


def line(path: str, colour: str, dashes: str = "none", width: float = 2.5) -> str:
    stroke = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}"'
    return f'<path d="{path}" fill="none" {stroke}/>'


def profile(races: list[Race], solvers: list[str]) -> str:
    """For each solver, the share of problems solved within a factor of the fastest time."""
    factors = {
        solver: sorted(race.slowdown(solver) for race in races if race.time(solver) < math.inf)
        for solver in solvers
    }
    octaves = math.floor(math.log2(max(max(f, default=1) for f in factors.values()))) + 1

    def x(factor: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log2(factor) / octaves

    def y(share: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * share

    parts = []
    for factor in (2**octave for octave in range(octaves + 1)):
        parts.append(line(f"M{x(factor):.1f} {TOP}V{BOTTOM}", INK, width=0.3))
        parts.append(text(x(factor), BOTTOM + 20, str(factor)))
    for share in (0, 0.25, 0.5, 0.75, 1):
        parts.append(line(f"M{LEFT} {y(share):.1f}H{RIGHT}", INK, width=0.3))
        parts.append(text(LEFT - 8, y(share) + 5, f"{share:.0%}", "end"))
    parts.append(text((LEFT + RIGHT) / 2, BOTTOM + 44, "time, as a multiple of the fastest"))
    side_label = text(-(TOP + BOTTOM) / 2, 14, f"share of {len(races)} problems solved")
    parts.append(f'<g transform="rotate(-90)">{side_label}</g>')
    for k, solver in enumerate(solvers):
        style = LINES[k % len(LINES)]
        steps = (f"H{x(f):.1f}V{y(i / len(races)):.1f}" for i, f in enumerate(factors[solver], 1))
        parts.append(line(f"M{LEFT} {BOTTOM}{''.join(steps)}H{RIGHT}", *style))
        parts.append(line(f"M{RIGHT + 16} {TOP + 8 + 24 * k}h32", *style))
        parts.append(text(RIGHT + 56, TOP + 13 + 24 * k, solver, "start"))
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {RIGHT + 130} {BOTTOM + 54}"'
        f' width="{RIGHT + 130}" font-family="sans-serif" font-size="14" fill="{INK}" role="img">'
    )
    return "\n".join([opening, "<title>Performance profile</title>", *parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", nargs="+", type=Path, help="a later row replaces an earlier one")
    parser.add_argument("--svg", type=Path, help="where to write the profile")
    parser.add_argument("--limit", default=300.0, type=float, help="the seconds a failure costs")
    args = parser.parse_args()
    try:
        races = read_counted_races(args.results)
        if not races:
            raise ValueError(f"no problem counts: none took its best peer {SHORTEST_TIMED} s")
        solvers = list(dict.fromkeys([OURS, *(name for race in races for name in race.seconds)]))
        if args.svg:
            args.svg.write_text(profile(races, solvers))
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")
    print(family_table(races, args.limit), problem_table(races, solvers, args.limit), sep="\n\n")


if __name__ == "__main__":
    main()
