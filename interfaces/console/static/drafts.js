
// Saves a form as a draft, shortly after its user stops typing.
for (const { form } of document.querySelectorAll("[data-autosave] [name=untouched]")) {
  const status = form.querySelector("#draft-status");
  let timer, saving = null, isUnsaved = false;

  const save = async () => {
    const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
    body.set("edit", "autosave");
    const response = await fetch(form.getAttribute("action"), { method: "POST", body, redirect: "manual" }).catch(() => null);
    const isSaved = response?.status === 204;
    status.textContent = isSaved ? "Draft saved. Only you can see it." : "The draft is not saved: your session may have ended. Keep this page open.";
    status.className = isSaved ? "" : "late";
    if (isSaved) form.querySelector("[value=discard]").hidden = false;
    isUnsaved = !isSaved || timer !== null;
  };

  form.addEventListener("input", () => {
    isUnsaved = true;
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = null;
      const next = Promise.resolve(saving).then(save).finally(() => saving === next && (saving = null));
      saving = next;
    }, 1500);
  });

  // A save must not arrive after the form itself, or it would bring back a finished draft.
  form.addEventListener("submit", (event) => {
    clearTimeout(timer);
    timer = null;
    isUnsaved = false;
    if (!saving) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    saving.then(() => form.requestSubmit(event.submitter));
  }, { capture: true });

  addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
}
