// Ticking invoices in the list, and fitting a document's frame to the document.

function showSelection() {
  const all = document.querySelector("[data-select-all]");
  if (!all) return;
  const boxes = [...all.form.querySelectorAll('[name="invoice"]')];
  const ticked = boxes.filter((box) => box.checked).length;
  all.checked = ticked === boxes.length;
  all.indeterminate = ticked > 0 && !all.checked;
  all.form.querySelector("[data-selected-count]").textContent = ticked;
}

function fitFrame() {
  const frame = document.querySelector(".document-frame");
  const height = frame?.contentDocument?.documentElement?.offsetHeight;
  if (height) frame.style.height = `${height + 4}px`;
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-select-all]")) {
    for (const box of target.form.querySelectorAll('[name="invoice"]')) box.checked = target.checked;
  }
  showSelection();
});

window.addEventListener("pageshow", showSelection);
window.addEventListener("load", fitFrame);
window.addEventListener("resize", fitFrame);
