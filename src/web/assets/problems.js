// Asks the server, and shows its refusals as text.

export function make(name, textContent = "") {
  return Object.assign(document.createElement(name), { textContent });
}

// Throws what a problem document would hold.
export async function ask(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw { detail: "The server does not answer. Try again." };
  });
  if (response.ok) return response;
  const here = encodeURIComponent(location.pathname + location.search);
  if (response.status === 401) location.assign(`/sign-in?next=${here}`);
  throw await response.json().catch(() => ({ detail: `The server answered ${response.status}.` }));
}

// `hasField` says whether the form itself points a fault out, so that its JSON Pointer is not needed.
export function showProblem(place, heading, problem, hasField = () => false) {
  const list = make("ul");
  for (const { pointer, detail } of problem.errors ?? [problem]) {
    const item = make("li", detail ?? String(problem));
    const namesRow = /^(sheet .*)?row \d/.test(detail);
    if (pointer && !hasField(pointer) && !namesRow) item.append(" ", make("code", pointer));
    list.append(item);
  }
  const box = Object.assign(make("div"), { className: "problem", role: "alert" });
  box.append(make("strong", heading), list);
  place.replaceChildren(box);
}
