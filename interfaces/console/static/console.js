// Conveniences only: every page works without scripts, and the server checks everything again.
"use strict";

// The console's own address, which may have a path prefix.
const consoleRoot = new URL("..", document.currentScript.src);

// A form is sent once, however often its button is pressed while the answer is on its way.
for (const form of document.querySelectorAll("form[method=post]")) {
  form.addEventListener("submit", (event) => {
    if (event.submitter?.hasAttribute("data-download")) return; // the page stays
    if (form.ariaBusy) event.preventDefault();
    form.ariaBusy = "true";
    setTimeout(() => (form.ariaBusy = null), 10_000); // the user may have stopped the request
  });
}

// A choice that changes which fields there are takes effect at once, and so does a chosen file.
for (const field of document.querySelectorAll("[data-reshapes] select, #inputs #upload")) {
  field.addEventListener("change", () => {
    const button = Object.assign(document.createElement("button"), { name: "edit", value: "switch", hidden: true });
    if (field.type !== "file") button.setAttribute("formaction", `#${field.id}`); // it keeps the focus
    field.form.append(button);
    field.form.requestSubmit(button);
  });
}

document.getElementById("inputs")?.addEventListener("input", () => {
  document.getElementById("outdated").hidden = !document.querySelector("[name=result]").value;
});

// The reason for a deviation is asked for as soon as the grade is one.
document.getElementById("f-grade")?.addEventListener("change", ({ target }) => {
  const deviation = document.querySelector("#deviation[data-range]");
  if (!deviation) return;
  const grade = target.value || deviation.dataset.held;
  const inRange = !grade || deviation.dataset.range.split("|").includes(grade);
  deviation.hidden = inRange && !deviation.querySelector("textarea").value;
});

// A field that takes a name suggests the book's names.
for (const field of document.querySelectorAll("[data-picks]")) {
  let timer;
  const suggest = async () => {
    const query = new URLSearchParams({ picks: field.dataset.picks, search: field.value });
    const response = await fetch(new URL(`suggestions.json?${query}`, consoleRoot), { redirect: "manual" });
    const names = response.ok ? await response.json() : [];
    if (names.length) field.list.replaceChildren(...names.map((name) => new Option("", name)));
  };
  field.addEventListener("input", () => {
    clearTimeout(timer);
    if (field.value.length > 1) timer = setTimeout(() => suggest().catch(() => {}), 200);
  });
}

// The print shortcut on one page of a list opens the whole list, and prints that.
addEventListener("keydown", (event) => {
  const whole = document.querySelector("[data-whole]");
  if (!whole || event.key !== "p" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  location.assign(`${whole.href}#print`);
});
for (const button of document.querySelectorAll("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
  if (location.hash === "#print") print();
}
