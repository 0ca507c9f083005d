// Signs in where the server asks for it, and keeps the page up to date.
import { getJson, hasToken, setToken } from "./api.js";
import { $, say } from "./dom.js";
import { startForm } from "./form.js";
import { showJob, startJobView } from "./job.js";
import { showQueue, startQueue } from "./queue.js";
import { capital, count, size } from "./words.js";

// Milliseconds between updates, while the job in view is unfinished and otherwise.
const lively = 400;
const calm = 3000;

let started = false;
let stale = false;
let wake = () => {};

function refresh() {
  stale = true;
  wake();
}

function showServer(server) {
  const { user, running, queued, used_bytes: used, limits } = server;
  if (!started) startForm(server);
  started = true;
  say($("load"), `${running} running, ${queued} queued${hasToken() ? ` · ${user}` : ""}`);
  say($("keeping"), `Results are kept for ${count(limits.keep_days, "day")}. ` +
    `You use ${size(used)} of ${size(limits.quota)}.`);
}

function showSignIn(needed) {
  document.querySelector("main").hidden = needed;
  $("sign-in").hidden = !needed;
  $("sign-out").hidden = needed || !hasToken();
  say($("token-error"), needed && hasToken() ? "This token is not valid." : "");
}

/** Returns the time until the next update. */
async function update() {
  try {
    const server = await getJson("server");
    showServer(server);
    showSignIn(false);
    const id = location.hash.match(/^#([0-9a-f]+)$/)?.[1];
    const unfinished = await showJob(id, server);
    await showQueue(id);
    say($("outage"), "");
    return unfinished ? lively : calm;
  } catch (error) {
    if (error.status === 401) showSignIn(true);
    else if (error.status === 404) location.hash = "";
    else say($("outage"), `${capital(error.message)}. Your jobs are kept; trying again.`);
    return calm;
  }
}

$("command").textContent = `symcone submit FILE --server ${new URL(".", location).href}`;
$("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  setToken($("token").value.trim());
  refresh();
});
$("sign-out").addEventListener("click", () => {
  setToken(null);
  location.replace(location.pathname);
});
addEventListener("hashchange", refresh);
startJobView(refresh);
startQueue(refresh);

for (;;) {
  stale = false;
  const pause = await update();
  if (!stale) await new Promise((resolve) => setTimeout((wake = resolve), pause));
}
