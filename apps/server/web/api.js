// Requests to the server. The paths are relative, so that a proxy may put the page anywhere.

const tokenKey = "symcone-token";

export const hasToken = () => localStorage.getItem(tokenKey) !== null;

export function setToken(token) {
  if (token) localStorage.setItem(tokenKey, encodeURIComponent(token));
  else localStorage.removeItem(tokenKey);
}

/** Throws an Error with the server's own words and status, or with no status if it is silent. */
export async function request(path, method = "GET", body = undefined) {
  const headers = hasToken() ? { Authorization: `Bearer ${localStorage.getItem(tokenKey)}` } : {};
  if (body) headers["Content-Type"] = "application/octet-stream";
  const response = await fetch(`api/v1/${path}`, { method, headers, body }).catch(() => {
    throw new Error("the server does not answer");
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({}));
  const { status } = response;
  throw Object.assign(new Error(error ?? `the server answered ${status}`), { status });
}

export const getJson = async (path) => (await request(path)).json();

export async function download(path, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await request(path)).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
