
// Spreads a block that was copied from a spreadsheet over a table of fields, from the cell in focus.
// In the grid of years, a first row of years and a first column of labels say where the values go.
for (const table of document.querySelectorAll("table.rows")) {
  const rows = [...table.tBodies[0].rows];
  const fieldsOf = (row) => [...row.querySelectorAll("td")].map((cell) => cell.querySelector("[type=text], select, textarea"));
  const bare = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  const isGrid = table.classList.contains("grid");
  const years = [...table.tHead.rows[0].cells].slice(1).map((cell) => cell.textContent.trim());
  const labels = rows.map((row) => bare(row.cells[0].firstChild?.textContent ?? ""));
  const status = Object.assign(document.createElement("p"), { ariaLive: "polite" });
  table.parentElement.after(status);

  const put = (field, text) => {
    const option = field?.options && [...field.options].find((each) => [each.value, each.text].some((name) => name.toLowerCase() === text.toLowerCase()));
    if (!field || (field.options && !option)) return false;
    field.value = option ? option.value : text;
    field.dispatchEvent(new Event("input", { bubbles: true }));
    return true;
  };

  table.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
    if (event.target.type !== "text" || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const lines = text.split(/\r?\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
    const top = rows.indexOf(event.target.closest("tr"));
    const left = fieldsOf(rows[top]).indexOf(event.target);
    const hasLabels = isGrid && lines.some(([first]) => /\p{L}{3}/u.test(first));
    const valuesOf = (line) => line.slice(hasLabels ? 1 : 0);
    const hasYears = isGrid && lines.length > 1 && valuesOf(lines[0]).every((cell) => /^(19|20)\d\d$/.test(cell));
    const heading = hasYears ? valuesOf(lines.shift()) : null;

    let placed = 0;
    const missed = new Set();
    lines.forEach((line, down) => {
      const row = rows[hasLabels ? labels.indexOf(bare(line[0])) : top + down];
      valuesOf(line).forEach((value, across) => {
        const field = row && fieldsOf(row)[heading ? years.indexOf(heading[across]) : left + across];
        if (put(field, value)) placed += 1;
        else if (value) missed.add(!row && hasLabels ? line[0] : row && heading ? heading[across] : value);
      });
    });
    status.className = missed.size ? "note warn small" : "about";
    status.textContent = `Pasted ${placed} values.${missed.size ? ` There is no place for: ${[...missed].join("; ")}.` : ""}`;
  });
}
