// Finding the invoice's customer, or typing in a new one.

import { combobox, fetchOptions } from "./combobox.js";

const NEW = "new";

export function setUpCustomer(form, changed) {
  const { customer, customer_search: search, new_name: name, new_email: email } = form.elements;
  const [searchPanel, newPanel, note] = ["search", "new", "note"].map((part) => document.getElementById(`customer-${part}`));

  function setCustomer(id, detail = "") {
    customer.value = id;
    searchPanel.hidden = id === NEW;
    newPanel.hidden = id !== NEW;
    search.removeAttribute("aria-invalid");
    note.classList.replace("field-error", "field-help");
    note.textContent = detail;
    changed();
  }

  combobox({
    root: searchPanel,
    selector: "input",
    list: document.getElementById("customer-options"),
    picksFirst: true,
    async find() {
      const typed = search.value.trim();
      const isNaming = typed && !customer.value;
      const label = isNaming ? search.dataset.addNamed.replace("{name}", () => typed) : search.dataset.add;
      const found = await fetchOptions(search.dataset.url, { q: typed });
      return [...found, { id: NEW, label, isAction: true, typed: isNaming ? typed : "" }];
    },
    choose(option) {
      setCustomer(option.id, option.detail);
      if (option.id !== NEW) return void (search.value = option.label);
      const filled = option.typed.includes("@") ? email : name;
      filled.value = option.typed;
      (name.value ? email : name).focus();
    },
  });

  search.addEventListener("input", () => setCustomer(""));
  document.getElementById("customer-back").addEventListener("click", () => {
    setCustomer("");
    search.focus();
    search.select();
  });
}
