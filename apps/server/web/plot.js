// The iterations of a log, and their plot on a logarithmic scale.
import { svg } from "./dom.js";

const series = ["dual", "primal", "gap"];
const margin = { left: 44, right: 12, top: 10, bottom: 36 };

/** A row of the log is a number and eight figures. A resumed job may repeat a number. */
export function iterationsIn(log) {
  const rows = [];
  for (const line of log.split("\n").slice(0, -1)) {
    const words = line.trim().split(/\s+/).map(Number);
    if (words.length !== 9 || !words.every(Number.isFinite)) continue;
    const [number, objective, dualObjective, primal, dual, gap, , , seconds] = words;
    while (rows.length && rows.at(-1).number >= number) rows.pop();
    rows.push({ number, objective, dualObjective, primal, dual, gap, seconds });
  }
  return rows;
}

/** Multiples of 1, 2 or 5 times a power of ten, at most about `most` of them. */
function ticks(low, high, most) {
  const least = Math.max((high - low) / most, 1);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].find((factor) => factor * power >= least) * power;
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

export function drawPlot(plot, rows, tolerance) {
  const { width, height } = plot.getBoundingClientRect();
  if (!rows.length || !width) return plot.replaceChildren();
  const target = Math.log10(tolerance);
  const exponent = (value) => Math.log10(Math.abs(value));
  const exponents = rows.flatMap((row) => series.map((name) => exponent(row[name])));
  const shown = [0, target - 1, ...exponents].filter(Number.isFinite);
  const [low, high] = [Math.floor(Math.min(...shown)), Math.ceil(Math.max(...shown))];
  const newest = rows.at(-1);
  const last = Math.max(newest.number, 5);
  const [right, bottom] = [width - margin.right, height - margin.bottom];
  const x = (number) => margin.left + ((right - margin.left) * number) / last;
  // An exact zero is drawn on the floor.
  const y = (e) => bottom - ((bottom - margin.top) * Math.max(e - low, 0)) / (high - low || 1);
  const rule = (e, more) => svg("line", { x1: margin.left, x2: right, y1: y(e), y2: y(e), ...more });
  const label = (x, y, anchor, ...text) => svg("text", { x, y, "text-anchor": anchor }, ...text);

  const parts = [label((margin.left + right) / 2, height - 3, "middle", "iteration")];
  for (const e of ticks(low, high, 7)) {
    const power = svg("tspan", { dy: -5, "font-size": 9 }, String(e).replace("-", "−"));
    parts.push(rule(e), label(margin.left - 8, y(e) + 4, "end", "10", power));
  }
  for (const n of ticks(0, last, width / 60)) parts.push(label(x(n), bottom + 17, "middle", n));
  if (Number.isFinite(target)) parts.push(rule(target, { class: "target" }));
  for (const name of series) {
    const points = rows.map((row) => [x(row.number), y(exponent(row[name]))]);
    const [cx, cy] = points.at(-1);
    parts.push(svg("polyline", { class: name, points: points.join(" ") }),
      svg("circle", { class: name, cx, cy, r: 4.5 }));
  }
  plot.replaceChildren(...parts);
  plot.setAttribute("aria-label", `At iteration ${newest.number} the gap is ${newest.gap}, ` +
    `the primal infeasibility ${newest.primal} and the dual infeasibility ${newest.dual}.`);
}
