// The view of one job.
import { download, getJson, request } from "./api.js";
import { drawBlocks } from "./blocks.js";
import { $, html, say } from "./dom.js";
import { drawPlot, iterationsIn } from "./plot.js";
import { capital, count, duration, optionTitle, verdict } from "./words.js";

// The report's own digits are shown, since a double may not hold them; this many fit.
const mostDigits = 40;
const mostMembers = 20;

let view = null;
let defaultTolerance;

function objective(report, key, digits) {
  const [, front, rest] = report.match(`"${key}": (-?[0-9.]+)(e[-+0-9]+)?`) ?? [];
  if (front === undefined) return null;
  if (digits <= 15) return Number(front + (rest ?? "")).toPrecision(digits);
  return front.slice(0, mostDigits) + (front.length > mostDigits ? "…" : "") + (rest ?? "");
}

function figures({ report, reportText, rows }) {
  if (report) {
    const error = report.dimacs && Math.max(...report.dimacs.map(Math.abs));
    const digits = tolerance() < 1e-14 ? mostDigits : 10;
    return {
      "Primal objective": objective(reportText, "primal_objective", digits),
      "Dual objective": objective(reportText, "dual_objective", digits),
      "Largest error": error ? error.toExponential(1) : null,
      Iterations: report.iterations,
      Time: duration(report.seconds),
      Precision: report.precision.replace(/^\d+$/, "$& bits"),
    };
  }
  const row = rows.at(-1);
  return !row ? {} : {
    "Primal objective": row.objective.toPrecision(9),
    "Dual objective": row.dualObjective.toPrecision(9),
    Gap: row.gap.toExponential(1),
    Iterations: row.number,
    Time: duration(row.seconds),
  };
}

const tolerance = () => Number(view.job.options.tol ?? defaultTolerance);

function drawConflict(conflict) {
  $("conflict").hidden = !conflict;
  if (!conflict) return;
  const { members, irreducible } = conflict;
  const more = members.length - mostMembers;
  say($("conflict-meaning"), members.length === 1 ? "This constraint cannot hold." :
    `These ${count(members.length, "constraint")} cannot hold together` +
    (irreducible ? ", and any fewer of them can." : "."));
  const names = members.slice(0, mostMembers).map((member) => member.name);
  if (more > 0) names.push(`and ${more} more, which the report lists`);
  $("conflict-members").replaceChildren(...names.map((name) => html("li", {}, name)));
}

function draw() {
  const { job, report, rows } = view;
  const { badge, tone, headline, meaning } = verdict(job);
  say($("job-name"), job.name);
  say($("job-state"), badge);
  $("job-state").className = `badge ${tone}`;
  say($("job-options"), Object.entries(job.options)
    .map(([name, value]) => `${optionTitle(name)} ${value}`).join(" · "));
  $("verdict").className = tone;
  say($("headline"), headline);
  // The advice to an interrupted solve is to resume it, which a cancelled job cannot do.
  const advice = job.state === "done" ? capital(report?.advice ?? "") : "";
  say($("meaning"), `${meaning} ${advice}`);
  say($("message"), job.message.replaceAll(/^symcone: /gm, "").trim());
  drawConflict(report?.conflict);
  $("get-solution").hidden = $("get-report").hidden = !job.status;
  $("cancel").hidden = job.ended !== null;
  $("delete").hidden = job.ended === null;
  const shown = Object.entries(figures(view)).filter(([, value]) => value !== null);
  $("figures").replaceChildren(...shown.map(([name, value]) =>
    html("div", {}, html("dt", {}, name), html("dd", {}, value))));
  $("figures").hidden = !shown.length;
  $("convergence").hidden = !rows.length;
  $("structure").hidden = !view.structure;
  $("log-box").hidden = !view.log;
  say($("log"), view.log);
  $("job").hidden = false;
  drawPlot($("plot"), rows, tolerance());
  if (view.focus) {
    $("job-name").focus({ preventScroll: true });
    if ($("job").getBoundingClientRect().top > innerHeight / 3) $("job").scrollIntoView();
    view.focus = false;
  }
}

async function readLog(path) {
  for (;;) {
    const bytes = await (await request(`${path}/log?from=${view.logBytes}`)).arrayBuffer();
    if (!bytes.byteLength) break;
    view.logBytes += bytes.byteLength;
    view.log += view.decoder.decode(bytes, { stream: true });
  }
  view.rows = iterationsIn(view.log);
}

/** Brings the view of job `id` up to date; calls do not overlap. Says whether it is unfinished. */
export async function showJob(id, server) {
  defaultTolerance = server.options.find((option) => option.name === "tol").default;
  if (view?.id !== id) {
    view = { id, log: "", logBytes: 0, decoder: new TextDecoder(), focus: true };
  }
  $("welcome").hidden = Boolean(id);
  if (!id) $("job").hidden = true;
  if (!id || view.complete) return false;
  const path = `jobs/${id}`;
  view.job = await getJson(path);
  await readLog(path);
  if (view.log && !view.structure) {
    view.structure = await getJson(`${path}/structure`).catch(() => null);
    if (view.structure) drawBlocks(view.structure);
  }
  if (view.job.status) {
    view.reportText = await (await request(`${path}/report`)).text();
    view.report = JSON.parse(view.reportText);
  }
  draw();
  view.complete = view.job.ended !== null;
  return !view.complete;
}

export function startJobView(refresh) {
  const onClick = (id, action) => $(id).addEventListener("click", () =>
    action(`jobs/${view.id}`, view.job.name.replace(/(\.[^.]*)?(\.gz)?$/i, ""))
      .then(refresh, (error) => say($("message"), capital(error.message))));
  onClick("get-solution", (path, stem) =>
    download(`${path}/solution`, `${stem}-solution.${view.job.solution_format}`));
  onClick("get-report", (path, stem) => download(`${path}/report`, `${stem}-report.json`));
  onClick("cancel", (path) => request(`${path}/cancel`, "POST"));
  onClick("delete", async (path) => {
    if (!confirm(`Delete ${view.job.name} and its solution from the server?`)) return;
    await request(path, "DELETE");
    location.hash = "";
  });
  addEventListener("resize", () => view?.rows && drawPlot($("plot"), view.rows, tolerance()));
}
