// Behaviour that any page asks for with an attribute: data-open, data-close, data-copy, data-repeatable.

async function copyText(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // The clipboard API needs HTTPS, which a server on a local network may lack.
  const holder = document.body.appendChild(document.createElement("textarea"));
  holder.value = text;
  holder.select();
  document.execCommand("copy");
  holder.remove();
}

async function copyAndSaySo(button) {
  await copyText(button.dataset.copy);
  const label = button.querySelector("span");
  button.dataset.label ??= label.textContent;
  label.textContent = button.dataset.copied;
  setTimeout(() => (label.textContent = button.dataset.label), 2000);
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (menu === except) continue;
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }
}

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-open]");
  closeMenus(opener ? null : target.closest("details.menu"));
  if (opener) document.getElementById(opener.dataset.open).showModal();
  target.closest("[data-close]")?.closest("dialog").close();
  const copier = target.closest("[data-copy]");
  if (copier) copyAndSaySo(copier);
});

document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus());

// A second click while the first is under way sends nothing. A download keeps the page, so it may repeat.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post" || event.submitter?.hasAttribute("data-repeatable")) return;
  if (form.hasAttribute("aria-busy")) event.preventDefault();
  form.setAttribute("aria-busy", "true");
});

// scrollIntoView would also move the page, down to tabs that are below the fold.
function centreTab(tab) {
  const strip = tab.closest(".tabs");
  const offset = tab.getBoundingClientRect().left - strip.getBoundingClientRect().left;
  strip.scrollLeft += offset - (strip.clientWidth - tab.offsetWidth) / 2;
}

window.addEventListener("pageshow", () => {
  for (const form of document.querySelectorAll("form[aria-busy]")) form.removeAttribute("aria-busy");
  document.querySelectorAll(".tabs [aria-current]").forEach(centreTab);
  const invalid = document.querySelector('[aria-invalid="true"]');
  invalid?.closest("dialog")?.showModal();
  invalid?.focus();
});

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const aborted = detail.successful === undefined && navigator.onLine;
  document.getElementById("request-failed").hidden = detail.successful || aborted;
});

// A session that has ended redirects to the sign-in page, which must not land inside a fragment.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (!new URL(detail.xhr.responseURL).pathname.startsWith("/accounts/")) return;
  detail.shouldSwap = false;
  document.getElementById("request-failed").hidden = false;
  detail.isError = true;
});
