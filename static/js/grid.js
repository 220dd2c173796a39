// Moving about the editor's tables, and filling down.

const CONTROLS = "input, select";
const lastUsed = new WeakMap();

const rowsOf = (table) => [...table.querySelectorAll("tr.values:not([hidden])")];
const controlAt = (row, column) => row?.cells[column].querySelector(CONTROLS);

function fillDown(table, from, columns) {
  const rows = rowsOf(table);
  for (const column of columns) {
    const { value } = controlAt(from, column);
    for (const row of rows.slice(rows.indexOf(from) + 1)) controlAt(row, column).value = value;
  }
  table.dispatchEvent(new Event("input", { bubbles: true }));
}

function step(control, by) {
  const rows = rowsOf(control.closest("table"));
  const next = controlAt(rows[rows.indexOf(control.closest("tr")) + by], control.closest("td").cellIndex);
  next?.focus();
  next?.select?.();
}

function onKey(event) {
  const control = event.target;
  const table = control.closest("table.inputs");
  if (!table || !control.matches(CONTROLS)) return;
  const isText = control.type === "text";
  if (event.key === "Enter") step(control, event.shiftKey ? -1 : 1);
  else if (event.key === "ArrowDown" && isText) step(control, 1);
  else if (event.key === "ArrowUp" && isText) step(control, -1);
  else if (event.key === "d" && (event.ctrlKey || event.metaKey) && table.matches(".grid")) {
    fillDown(table, control.closest("tr"), [control.closest("td").cellIndex]);
  } else return;
  event.preventDefault();
}

// A button fills from the cell last used in its column, or else from the top.
function onClick({ target }) {
  if (!target.matches("[data-fill]")) return;
  const table = target.closest("table");
  const heading = target.closest("th");
  const isWholeRow = target.dataset.fill === "all";
  const columns = isWholeRow ? [...heading.parentElement.cells].slice(1).map((cell) => cell.cellIndex) : [heading.cellIndex];
  const cell = lastUsed.get(table);
  fillDown(table, columns.includes(cell?.cellIndex) ? cell.parentElement : rowsOf(table)[0], columns);
}

export function enableGrids(form) {
  form.addEventListener("keydown", onKey);
  form.addEventListener("click", onClick);
  form.addEventListener("focusin", ({ target }) => {
    if (target.matches(`.grid :is(${CONTROLS})`)) lastUsed.set(target.closest("table"), target.closest("td"));
  });
}
