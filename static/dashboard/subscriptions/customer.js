// Finding the customer to subscribe.

import { combobox, fetchOptions } from "../editor/combobox.js";

const search = document.getElementById("id_customer_search");
const note = document.getElementById("customer-note");

function setCustomer(id, detail) {
  search.form.elements.customer_id.value = id;
  search.removeAttribute("aria-invalid");
  note.classList.replace("field-error", "field-help");
  note.textContent = detail ?? "";
}

combobox({
  root: search.parentElement,
  selector: "input",
  list: document.getElementById("customer-options"),
  picksFirst: true,
  async find() {
    const found = await fetchOptions(search.dataset.url, { q: search.value.trim() });
    if (!found.length) note.textContent = search.dataset.none;
    return found;
  },
  choose(option) {
    setCustomer(option.id, option.detail);
    search.value = option.label;
  },
});

search.addEventListener("input", () => setCustomer(""));
