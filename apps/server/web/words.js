// Jobs, sizes and errors in plain words.

const short = "The best point found is in the solution.";

// By status, or by state where there is none: the badge, the tone, the headline and the meaning.
const verdicts = {
  queued: ["Queued", "", "Waiting in the queue", "It starts as soon as there is room."],
  running: ["Running", "busy", "Solving", "You may close this page; the job goes on."],
  cancelled: ["Cancelled", "", "Cancelled", "The job was stopped on request."],
  failed: ["Failed", "bad", "The problem was not solved", "The solver gives this reason:"],
  optimal: ["Optimal", "good", "Solved to optimality",
    "All six errors, measured on the problem as you sent it, are within the tolerance."],
  primal_infeasible: ["Infeasible", "warn", "The problem is infeasible",
    "No point meets the constraints. The solution holds a checked proof."],
  dual_infeasible: ["Unbounded", "warn", "The dual problem is infeasible",
    "If any point meets the constraints, the objective has no bound. The solution holds a checked proof."],
  near_optimal: ["Near optimal", "warn", "Nearly solved",
    "The errors are above the tolerance, but within 1000 times it."],
  iteration_limit: ["Iteration limit", "warn", "Stopped at the iteration limit", short],
  time_limit: ["Time limit", "warn", "Stopped at the time limit", short],
  stalled: ["Stalled", "warn", "The solver stopped making progress", short],
  interrupted: ["Cancelled", "", "Cancelled", short],
};

export function verdict(job) {
  const [badge, tone, headline, meaning] = verdicts[job.status ?? job.state] ?? verdicts.stalled;
  const place = job.ahead ? `${count(job.ahead, "job")} will start before it.` : "";
  return { badge, tone, headline, meaning: place || meaning };
}

export const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

const titles = { tol: "Tolerance", logdet: "Log-det weights" };

export const optionTitle = (name) => titles[name] ?? capital(name.replaceAll("_", " "));

export function size(bytes) {
  const units = ["bytes", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), units.length - 1);
  return `${+(bytes / 1024 ** power).toPrecision(3)}\u00a0${units[power]}`;
}

export function duration(seconds) {
  const [length, unit] = seconds < 120 ? [1, "s"] : seconds < 7200 ? [60, "min"] : [3600, "h"];
  return `${+(seconds / length).toPrecision(3)} ${unit}`;
}
