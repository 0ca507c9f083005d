// The list of the user's jobs, and the news that one has ended.
import { getJson } from "./api.js";
import { $, html, say } from "./dom.js";
import { verdict } from "./words.js";

const pageLength = 100;
const title = document.title;
const unfinished = new Set();
let pages = 1;

function announce(job) {
  const news = `${verdict(job).badge}: ${job.name}`;
  $("news").textContent = news;
  if (!document.hasFocus()) document.title = `${news} · ${title}`;
}

function newItem(job) {
  const time = new Date(1000 * job.submitted)
    .toLocaleString([], { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });
  return html("li", { id: `job-${job.id}` }, html("a", { href: `#${job.id}` },
    html("span", { class: "name" }, job.name), html("span", { class: "soft" }, time),
    html("span", { class: "badge" })));
}

/** Items are kept and changed in place, so that the keyboard's focus stays where it is. */
function draw(jobs, selected) {
  const items = jobs.map((job) => {
    const item = $(`job-${job.id}`) ?? newItem(job);
    const { badge, tone } = verdict(job);
    say(item.querySelector(".badge"), job.ahead ? `${badge}, no. ${job.ahead + 1}` : badge);
    item.querySelector(".badge").className = `badge ${tone}`;
    item.firstChild.setAttribute("aria-current", job.id === selected);
    return item;
  });
  const list = $("jobs");
  for (const item of [...list.children]) if (!items.includes(item)) item.remove();
  items.forEach((item, k) => {
    if (list.children[k] !== item) list.insertBefore(item, list.children[k] ?? null);
  });
  $("no-jobs").hidden = jobs.length > 0;
  $("older").hidden = jobs.length < pages * pageLength;
}

export async function showQueue(selected) {
  const jobs = [];
  for (let page = 0; page < pages && jobs.length === page * pageLength; ++page) {
    jobs.push(...(await getJson(`jobs?before=${jobs.at(-1)?.id ?? ""}`)).jobs);
  }
  for (const job of jobs) {
    const isNews = unfinished.has(job.id) || (job.id === selected && !$(`job-${job.id}`));
    if (job.ended === null) unfinished.add(job.id);
    else if (isNews) announce(job);
    if (job.ended !== null) unfinished.delete(job.id);
  }
  draw(jobs, selected);
}

export function startQueue(refresh) {
  addEventListener("focus", () => (document.title = title));
  $("older").addEventListener("click", () => {
    ++pages;
    refresh();
  });
}
