// Adding, removing and moving lines. Their order in the page is the order in which they are sent.

import { combobox, fetchOptions } from "./combobox.js";

export const cell = (line, name) => line.querySelector(`[name="${name}"]`);

export function setUpLines(form, changed) {
  const [lines, adder, status, list] = ["lines", "add-line", "lines-status", "item-options"].map((id) => document.getElementById(id));
  const numbered = (text, index) => text.replace("{number}", index + 1);
  const indexOf = (line) => [...lines.children].indexOf(line);
  let lastKey = lines.children.length;

  function renumber() {
    [...lines.children].forEach((line, index) => line.setAttribute("aria-label", numbered(lines.dataset.label, index)));
    adder.disabled = lines.children.length >= Number(lines.dataset.max);
  }

  function add() {
    const line = document.getElementById("blank-line").content.firstElementChild.cloneNode(true);
    const id = (line.querySelector(".line-note").id = `line-${++lastKey}`);
    for (const field of line.querySelectorAll("[aria-describedby]")) field.setAttribute("aria-describedby", id);
    lines.append(line);
    return line;
  }

  // The neighbour is what moves, so that the focus stays where it is.
  const actions = {
    up: (line) => line.previousElementSibling && line.after(line.previousElementSibling),
    down: (line) => line.nextElementSibling && line.before(line.nextElementSibling),
    remove(line) {
      cell(line.nextElementSibling ?? line.previousElementSibling ?? add(), "description").focus();
      lines.after(list);
      line.remove();
    },
  };

  function act(name, line) {
    const before = indexOf(line);
    actions[name](line);
    status.textContent = name === "remove" ? numbered(lines.dataset.removed, before) : numbered(lines.dataset.moved, indexOf(line));
    if (line.isConnected) line.scrollIntoView({ block: "nearest" });
    renumber();
    changed();
  }

  function addAndFocus() {
    if (adder.disabled) return;
    cell(add(), "description").focus();
    renumber();
    changed();
  }

  function moveOn(field, line) {
    const next = { description: "quantity", quantity: "price" }[field.name];
    const target = next ? cell(line, next) : line.nextElementSibling && cell(line.nextElementSibling, "description");
    if (!target) return addAndFocus();
    target.focus();
    if (next) target.select();
  }

  combobox({
    root: lines,
    selector: "textarea",
    list,
    place: (field) => field.after(list),
    find: (field) => fetchOptions(lines.dataset.url, { q: field.value.trim(), currency: form.elements.currency.value }),
    choose(option, field) {
      const line = field.closest(".line");
      field.value = option.label;
      cell(line, "price").value = option.price;
      moveOn(field, line);
      changed();
    },
  });

  adder.addEventListener("click", addAndFocus);
  lines.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-line]");
    if (button) act(button.dataset.line, button.closest(".line"));
  });
  lines.addEventListener("keydown", (event) => {
    const line = event.target.closest(".line");
    const direction = event.altKey && { ArrowUp: "up", ArrowDown: "down" }[event.key];
    const movesOn = event.key === "Enter" && !event.shiftKey && event.target.name;
    if (event.defaultPrevented || event.isComposing || !(direction || movesOn)) return;
    event.preventDefault();
    if (direction) act(direction, line);
    else moveOn(event.target, line);
  });
  renumber();
}
