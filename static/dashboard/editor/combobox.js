// A list of suggestions under a text field. Focus stays in the field; arrows, Enter and Escape work the list.

export async function fetchOptions(url, query) {
  try {
    return (await (await fetch(`${url}?${new URLSearchParams(query)}`)).json()).options;
  } catch {
    return [];
  }
}

const PAUSE_MS = 120;

// Serves every field inside `root` that matches `selector`. With `picksFirst`, Enter takes the best match.
export function combobox({ root, selector, list, find, choose, place = () => {}, picksFirst = false }) {
  let field = null;
  let options = [];
  let active = -1;
  let turn = 0;
  let timer;
  let isWaiting = false;

  function activate(index) {
    active = index;
    [...list.children].forEach((item, position) => item.setAttribute("aria-selected", position === index));
    if (index < 0) return field?.removeAttribute("aria-activedescendant");
    field.setAttribute("aria-activedescendant", list.children[index].id);
    list.children[index].scrollIntoView({ block: "nearest" });
  }

  function setOpen(isOpen) {
    list.hidden = !isOpen;
    if (field?.hasAttribute("aria-expanded")) field.setAttribute("aria-expanded", isOpen);
  }

  function close() {
    turn += 1;
    isWaiting = false;
    clearTimeout(timer);
    activate(-1);
    setOpen(false);
  }

  function itemFor(option, index) {
    const item = Object.assign(document.createElement("li"), { id: `${list.id}-${index}` });
    item.setAttribute("role", "option");
    item.classList.toggle("option-action", Boolean(option.isAction));
    for (const [textContent, className] of [[option.label, "truncate"], [option.detail, "truncate muted"]]) {
      if (textContent) item.append(Object.assign(document.createElement("span"), { textContent, className }));
    }
    item.addEventListener("click", () => pick(index));
    return item;
  }

  async function open(target) {
    clearTimeout(timer);
    field = target;
    const mine = ++turn;
    const found = await find(target);
    if (mine !== turn) return false;
    isWaiting = false;
    options = found;
    list.replaceChildren(...options.map(itemFor));
    place(target);
    setOpen(options.length > 0);
    activate(picksFirst && target.value.trim() && options.length ? 0 : -1);
    return options.length > 0;
  }

  function pick(index) {
    close();
    choose(options[index], field);
  }

  const listen = (type, handle) => root.addEventListener(type, (event) => event.target.matches(selector) && handle(event));

  listen("input", ({ target }) => {
    turn += 1;
    isWaiting = true;
    activate(-1);
    clearTimeout(timer);
    timer = setTimeout(() => open(target), PAUSE_MS);
  });
  listen("click", ({ target }) => list.hidden && (picksFirst || !target.value) && open(target));
  listen("focusout", close);
  listen("keydown", async (event) => {
    const { key, target } = event;
    if (event.altKey || event.shiftKey || event.isComposing) return;
    if (key === "Escape") return close();
    if (key === "Enter" && picksFirst && isWaiting) {
      // A quick typist means the match for what they typed, not for what is still on screen.
      event.preventDefault();
      if ((await open(target)) && active >= 0) pick(active);
    } else if (key === "Enter" && active >= 0) {
      event.preventDefault();
      pick(active);
    } else if (!list.hidden && (key === "ArrowDown" || key === "ArrowUp")) {
      event.preventDefault();
      activate(key === "ArrowDown" ? (active + 1) % options.length : (active > 0 ? active : options.length) - 1);
    } else if (key === "ArrowDown" && !target.value.includes("\n") && (await open(target))) {
      activate(0);
    }
  });
  // Pressing an option must not take the focus, which would close the list before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
}
