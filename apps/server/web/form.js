// The form for a new problem.
import { request } from "./api.js";
import { $, html, say } from "./dom.js";
import { capital, optionTitle, size } from "./words.js";

const invitation = $("chosen").textContent;
let formats = "";
let file = null;
let exampleWeight = "";

/** An example's weight must not pass unnoticed to the next problem, which it would change. */
function setExampleWeight(weight) {
  const { logdet } = $("new").elements;
  if (weight || logdet.value === exampleWeight) logdet.value = weight;
  if (weight) logdet.closest("details").open = true;
  exampleWeight = weight;
}

/** The problem is a file, or else the text in the box. */
function choose(chosen, text = "") {
  setExampleWeight("");
  file = chosen;
  $("text").value = text;
  $("file").value = "";
  $("chosen").textContent = file?.name ?? invitation;
  $("chosen-note").textContent = file ? `${size(file.size)}, ready to solve` : formats;
  $("drop").classList.toggle("filled", Boolean(file));
  say($("refusal"), "");
}

async function chooseExample(path) {
  const text = await (await fetch(path)).text();
  choose(new File([text], path.split("/").pop()), text);
  // An example that needs a log-det term names the flag in its comment.
  setExampleWeight(text.match(/--logdet (\d+=[\d.]*\d)/)?.[1] ?? "");
}

function field({ name, values, help, default: preset }, limits) {
  const words = values.split(/, | or /);
  const most = { ...limits, memory_limit: size(limits.memory_limit), ranks: 1 }[name];
  const control = words.every((word) => /^[a-z]+$/.test(word))
    ? html("select", { name }, ...words.map((word) =>
      html("option", word === preset ? { value: "", selected: "" } : {}, word)))
    : html("input", { name, placeholder: most ?? preset, autocomplete: "off" });
  return html("label", { title: `${help} (${values})` }, optionTitle(name), control);
}

async function send() {
  const text = $("text").value;
  const problem = file ?? (text.trim() && new File([text], "pasted text"));
  if (!problem) throw new Error("choose a file, pick an example or paste a problem first");
  const query = new URLSearchParams({ name: problem.name });
  for (const [name, value] of new FormData($("new"))) {
    for (const part of name === "logdet" ? value.split(/[\s,]+/) : [value.trim()]) {
      if (part) query.append(name, part);
    }
  }
  await request(`jobs?${query}&check=${problem.size}`, "POST");
  location.hash = (await (await request(`jobs?${query}`, "POST", problem)).json()).id;
}

function listen() {
  $("file").addEventListener("change", () => choose($("file").files[0] ?? null));
  $("text").addEventListener("input", () => file && choose(null, $("text").value));
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      $("drop").classList.toggle("over", type === "dragover");
      if (type === "drop") choose(event.dataTransfer.files[0]);
    });
  }
  addEventListener("paste", ({ clipboardData, target }) => {
    if (clipboardData.files.length) return choose(clipboardData.files[0]);
    if (target.matches("input:not([type=file]), textarea")) return;
    choose(null, clipboardData.getData("text"));
    $("paste").open = true;
  });
  $("new").addEventListener("submit", async (event) => {
    event.preventDefault();
    say($("refusal"), "");
    Object.assign($("solve"), { disabled: true, textContent: "Sending…" });
    await send().catch((error) => say($("refusal"), `${capital(error.message)}.`));
    Object.assign($("solve"), { disabled: false, textContent: "Solve" });
  });
}

export function startForm({ options, examples, limits }) {
  formats = `SDPA, CBF, MPS, QPS or SeDuMi, gzipped or not, up to ${size(limits.max_upload)}`;
  const more = [
    { name: "logdet", values: "as in 1=0.5, 2=1", default: "none", help: "BLOCK=WEIGHT" },
    { name: "solution_format", values: "json, sol or mat", default: "json",
      help: "sol is for SDPA input, and mat for SeDuMi input" },
    { name: "ranks", values: `1 to ${limits.ranks}`, help: "The number of MPI ranks" },
  ].filter(({ name }) => name !== "ranks" || limits.ranks > 1);
  $("options").append(...[...options, ...more].map((option) => field(option, limits)));
  for (const path of examples) {
    const button = html("button", { type: "button" }, path.split(/[/.]/)[1]);
    button.addEventListener("click", () => chooseExample(path));
    $("examples").append(button);
  }
  choose(null);
  listen();
}
