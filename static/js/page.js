// live.js comes first: it must see the page as the server drew it.
import "./live.js";
import "./countdown.js";
import { refreshToken } from "./token.js";

addEventListener("submit", ({ target }) => refreshToken(target), { capture: true });

addEventListener("change", ({ target }) => {
  if (!target.matches("[data-tick-all]")) return;
  for (const box of target.form.querySelectorAll("input[type=checkbox][name]")) box.checked = target.checked;
});

addEventListener("click", (event) => {
  const question = event.target.closest("[data-confirm]")?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
  if (event.target.matches("[data-print]")) print();
  for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(event.target);
});
