// Conveniences only: every page works without this, and the server checks everything again.
"use strict";

// A form is sent once, however often its button is pressed while the answer is on its way.
for (const form of document.querySelectorAll("form[method=post]")) {
  form.addEventListener("submit", (event) => {
    if (form.ariaBusy) event.preventDefault();
    form.ariaBusy = "true";
    setTimeout(() => (form.ariaBusy = null), 10_000); // the user may have stopped the request
  });
}

function redraw(field) {
  const button = Object.assign(document.createElement("button"), { name: "edit", value: "switch", hidden: true });
  if (field.type !== "file") button.setAttribute("formaction", `#${field.id}`); // it keeps the focus
  field.form.append(button);
  field.form.requestSubmit(button);
}

// A choice that changes which fields there are takes effect at once, and so does a chosen file.
for (const field of document.querySelectorAll("[data-reshapes] select, #inputs [type=file]")) {
  field.addEventListener("change", () => redraw(field));
}

document.getElementById("inputs")?.addEventListener("input", () => {
  document.getElementById("outdated").hidden = !document.querySelector("[name=result]").value;
});

// The reason for a deviation is asked for as soon as the grade is one.
const deviation = document.getElementById("deviation");
document.getElementById("f-grade")?.addEventListener("change", ({ target }) => {
  if (!deviation) return;
  const grade = target.value || deviation.dataset.held;
  deviation.hidden = !grade || deviation.dataset.range.split("|").includes(grade);
});
