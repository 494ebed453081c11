// The invoice editor: its tax and terms controls, saving, finalizing, and the warning about unsaved work.

import { setUpCustomer } from "./customer.js";
import { setUpFigures } from "./figures.js";
import { setUpLines } from "./lines.js";

const byId = (id) => document.getElementById(id);
const form = byId("editor");
const { tax, tax_follows: taxFollows, terms, intent, confirmed_total: confirmedTotal, send } = form.elements;
const { refresh, refreshSoon } = setUpFigures(form);

function changed() {
  byId("work-out-tax")?.setAttribute("aria-pressed", Boolean(taxFollows.value));
  byId("due-on").hidden = terms.value !== "on_date";
  refreshSoon();
}

setUpCustomer(form, changed);
setUpLines(form, changed);

form.addEventListener("input", ({ target }) => {
  if (target === tax) taxFollows.value = "";
  if (target !== send) changed();
});

byId("work-out-tax")?.addEventListener("click", () => {
  taxFollows.value = taxFollows.value ? "" : "on";
  if (!taxFollows.value) tax.value = "";
  changed();
});

// Enter in a field would save and leave the page.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
});

function content() {
  const ignored = ["csrfmiddlewaretoken", "intent", "confirmed_total", "send", taxFollows.value && "tax"];
  return JSON.stringify([...new FormData(form)].filter(([name]) => !ignored.includes(name)));
}

const savedContent = "unsaved" in form.dataset ? null : content();
let isChecking = false;

window.addEventListener("beforeunload", (event) => {
  if (!form.hasAttribute("aria-busy") && content() !== savedContent) event.preventDefault();
});

function askToFinalize(figures) {
  confirmedTotal.value = figures.total;
  send.disabled = byId("send-choice").hidden = !figures.canEmail;
  byId("no-email").hidden = figures.canEmail;
  byId("finalize").showModal();
}

// The server is asked first, so that a lost connection or an ended session does not cost what was typed.
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (isChecking || form.hasAttribute("aria-busy")) return;
  const wish = event.submitter?.value ?? "save";
  isChecking = true;
  const figures = await refresh();
  isChecking = false;
  if (!figures) return byId("finalize").close();
  if (wish === "finalize" && !byId("finalize").open) return;
  if (wish === "review" && figures.valid) return askToFinalize(figures);
  if (wish === "review") confirmedTotal.value = "";
  intent.value = wish === "save" ? "save" : "finalize";
  form.setAttribute("aria-busy", "true");
  form.submit();
});

changed();
refresh();
