// Asking the server what it makes of the form, and showing its answer beside each field.

import { cell } from "./lines.js";
import { setUpSheet } from "./sheet.js";

const PAUSE_MS = 250;
const byId = (id) => document.getElementById(id);

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// A mistake is pointed out once its field has been left with something in it, and then until it is mended.
function showNote(note, reading, fieldsAndErrors) {
  const shown = [];
  for (const [field, error] of fieldsAndErrors) {
    const isDue = field.hasAttribute("aria-invalid") || (field.value.trim() && field !== document.activeElement);
    if (error && isDue) {
      shown.push(error);
      field.setAttribute("aria-invalid", "true");
    } else field.removeAttribute("aria-invalid");
  }
  note.classList.toggle("field-error", shown.length > 0);
  note.classList.toggle("field-help", shown.length === 0);
  setText(note, shown.join(" ") || reading);
}

export function setUpFigures(form) {
  const showSheet = setUpSheet(form.querySelector("iframe"));
  const { discount, tax, tax_follows: taxFollows, csrfmiddlewaretoken: csrf } = form.elements;
  let turn = 0;
  let timer;
  let latest = null;

  function showNotes() {
    if (!latest) return;
    const { rows, errors, texts } = latest;
    [...byId("lines").children].forEach((line, index) => {
      const fields = ["description", "quantity", "price"].map((name) => [cell(line, name), rows[index].errors[name]]);
      showNote(line.querySelector(".line-note"), rows[index].reading, fields);
    });
    showNote(byId("discount-note"), texts.discount, [[discount, errors.discount]]);
    showNote(byId("tax-note"), texts.tax, [[tax, errors.tax]]);
  }

  function show(figures) {
    latest = figures;
    if (taxFollows.value) tax.value = figures.tax;
    if (byId("tax-choice")) byId("tax-choice").hidden = !figures.hasTaxChoice;
    for (const element of form.querySelectorAll("[data-text]")) setText(element, figures.texts[element.dataset.text]);
    showNotes();
    showSheet(figures.html);
  }

  // Resolves to null if it failed, or if the form changed meanwhile.
  async function refresh() {
    clearTimeout(timer);
    const mine = ++turn;
    // Signing in again, in another tab, replaces the token.
    csrf.value = /(?:^|; )csrftoken=(\w+)/.exec(document.cookie)?.[1] ?? csrf.value;
    const figures = await fetch(form.dataset.preview, { method: "POST", body: new URLSearchParams(new FormData(form)) })
      .then((response) => response.json())
      .catch(() => null);
    if (mine !== turn) return null;
    byId("preview-failed").hidden = figures !== null;
    if (figures) show(figures);
    return figures;
  }

  function refreshSoon() {
    turn += 1;
    latest = null;
    clearTimeout(timer);
    timer = setTimeout(refresh, PAUSE_MS);
  }

  form.addEventListener("focusout", () => setTimeout(showNotes));
  window.addEventListener("online", refreshSoon);
  for (const field of [discount, tax]) field.setAttribute("aria-describedby", `${field.name}-note`);
  return { refresh, refreshSoon };
}
