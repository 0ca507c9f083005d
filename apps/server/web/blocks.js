// A picture of each cone: for a matrix, where it has data.
import { $, html, svg } from "./dom.js";
import { count } from "./words.js";

const cone = "M1 2.2a4 1.2 0 0 0 8 0L5 9.5ZM1 1.7a4 1.2 0 0 0 8 0a4 1.2 0 0 0-8 0Z";
const exponential = "M1 8.5C5 8.3 7.5 6 8.5 1H1Z";
const power = "M1 5C2 2.5 5 1.5 9 1V9C5 8.5 2 7.5 1 5Z";

// Each kind's name, and the drawing of one that is no matrix.
const kinds = {
  free: ["Free", "M.5 5 3 3v1.5h4V3l2.5 2L7 7V5.5H3V7Z"],
  zero: ["Equalities", "M2 3.2h6v1H2ZM2 5.8h6v1H2Z"],
  nonnegative: ["Nonnegative", "M2 4.5h2.5V2h1v2.5H8v1H5.5V8h-1V5.5H2Z"],
  second_order: ["Second-order", cone],
  rotated_second_order: ["Rotated cone", cone],
  psd: ["Semidefinite"],
  hermitian_psd: ["Hermitian"],
  exponential: ["Exponential", exponential],
  dual_exponential: ["Dual exponential", exponential],
  power: ["Power", power],
  dual_power: ["Dual power", power],
};

function picture({ kind, pattern }) {
  const cells = pattern.flatMap((row, i) =>
    [...row].map((cell, j) => (cell === "1" ? `M${j + 0.05} ${i + 0.05}h.9v.9h-.9Z` : "")));
  const side = pattern.length || 10;
  const look = pattern.length ? "" : "symbol";
  return svg("svg", { viewBox: `0 0 ${side} ${side}`, class: look, "aria-hidden": true },
    svg("path", { d: kinds[kind]?.[1] ?? cells.join("") }));
}

function items({ count: total, first }, noun) {
  const list = first.filter((block) => block.size > 0).map((block) =>
    html("li", {}, picture(block), html("strong", {}, kinds[block.kind]?.[0] ?? block.kind),
      html("span", { class: "soft" },
        block.pattern.length ? `${block.size} × ${block.size}` : count(block.size, noun))));
  const more = count(total - first.length, "more cone");
  return total > first.length ? [...list, html("li", { class: "soft" }, `and ${more}`)] : list;
}

export function drawBlocks(structure) {
  $("sizes").textContent =
    `${count(structure.variables, "variable")}, ${count(structure.nonzeros, "nonzero")}`;
  $("blocks").replaceChildren(
    ...items(structure.constraint_cones, "row"), ...items(structure.variable_cones, "variable"));
}
