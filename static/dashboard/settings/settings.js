// Each form here works without this. It adds a colour picker, an instant size check and the live preview.

function addColorPicker(text) {
  const picker = Object.assign(document.createElement("input"), { type: "color" });
  picker.setAttribute("aria-label", text.labels[0].textContent);
  const pair = Object.assign(document.createElement("div"), { className: "color-field" });
  text.replaceWith(pair);
  pair.append(picker, text);
  const follow = () => {
    const digits = (text.value.trim() || text.placeholder).replace("#", "");
    if (/^[0-9a-f]{6}$/i.test(digits)) picker.value = `#${digits}`;
  };
  picker.addEventListener("input", () => (text.value = picker.value));
  text.addEventListener("input", follow);
  follow();
}

function refuseLargeFiles(input) {
  input.addEventListener("change", () => {
    const isTooLarge = input.files[0]?.size > Number(input.dataset.maxBytes);
    input.parentElement.querySelector(".field-error")?.remove();
    input.setAttribute("aria-invalid", isTooLarge);
    if (!isTooLarge) return;
    input.value = "";
    const error = Object.assign(document.createElement("p"), { className: "field-error", id: `${input.id}_error` });
    error.setAttribute("role", "alert");
    error.textContent = input.dataset.tooLarge;
    input.after(error);
  });
}

// Each preview loads into a new frame, which then takes the old one's place: no flicker, and no history entry.
function previewWhileTyping(button) {
  let shown = document.querySelector(`iframe[name="${button.formTarget}"]`);
  let loading, timer;
  let count = 0;
  function refresh() {
    loading?.remove();
    const frame = (loading = shown.cloneNode());
    frame.removeAttribute("src");
    frame.name = button.formTarget = `preview-${++count}`;
    frame.classList.add("is-loading");
    shown.after(frame);
    frame.addEventListener("load", () => {
      if (frame.contentDocument?.URL === "about:blank") return;
      const scrolled = shown.contentDocument?.documentElement.scrollTop ?? 0;
      shown.remove();
      frame.classList.remove("is-loading");
      frame.contentDocument?.documentElement.scrollTo(0, scrolled);
      [shown, loading] = [frame, null];
    });
    button.form.requestSubmit(button);
  }
  button.hidden = true;
  button.form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(refresh, 300);
  });
  button.form.addEventListener("submit", () => clearTimeout(timer));
  if (button.form.querySelector(".field-error")) refresh();
}

document.querySelectorAll("[data-color]").forEach(addColorPicker);
document.querySelectorAll("[data-max-bytes]").forEach(refuseLargeFiles);
document.querySelectorAll("[data-preview]").forEach(previewWhileTyping);
