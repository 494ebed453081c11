// Conveniences for a hosted page. Paying works without any of them.
(() => {
  const panel = document.querySelector(".pay");
  if (!panel) return;
  const { page, fingerprint, seconds } = panel.dataset;
  const openedAt = Date.now();
  let timer;
  let isLeaving = false;

  const isHalfFilled = () => [...panel.querySelectorAll("input")].some((input) => input.checked || (input.files && input.files.length));

  async function check() {
    clearTimeout(timer);
    if (document.hidden) return;
    try {
      const now = await (await fetch(`${page}/status`)).json();
      const isStale = now.fingerprint !== fingerprint && (!now.payable || !isHalfFilled());
      if (isStale && !isLeaving) return location.replace(page);
    } catch (error) {
      // The phone is offline for a moment.
    }
    schedule();
  }

  function schedule() {
    // The longer the page is left open, the less often it asks.
    const slowdown = Math.min(1 + (Date.now() - openedAt) / 300000, 6);
    clearTimeout(timer);
    timer = setTimeout(check, seconds * 1000 * slowdown);
  }

  async function copy(button) {
    try {
      await navigator.clipboard.writeText(button.dataset.copy);
      return true;
    } catch (error) {
      // Plain http and some in-app browsers have no clipboard API.
      const supply = (event) => {
        event.clipboardData.setData("text/plain", button.dataset.copy);
        event.preventDefault();
      };
      getSelection().selectAllChildren(button.parentNode.querySelector(".copy-value"));
      document.addEventListener("copy", supply);
      const copied = document.execCommand("copy");
      document.removeEventListener("copy", supply);
      return copied;
    }
  }

  for (const button of panel.querySelectorAll("[data-copy]")) {
    const label = button.firstElementChild;
    const resting = label.textContent;
    const announcer = panel.querySelector("[data-announce]");
    button.hidden = false;
    button.addEventListener("click", async () => {
      if (!(await copy(button))) return;
      label.textContent = announcer.textContent = button.dataset.done;
      setTimeout(() => {
        label.textContent = resting;
        announcer.textContent = "";
      }, 2000);
    });
  }

  panel.addEventListener("change", ({ target }) => {
    if (!target.files) return;
    const isTooLarge = target.files.length && target.files[0].size > Number(target.dataset.limit);
    target.setCustomValidity(isTooLarge ? target.dataset.tooLarge : "");
    if (isTooLarge) target.reportValidity();
  });

  panel.addEventListener("submit", ({ target }) => {
    // The form changes the state itself, and a reload now would cut off its redirect to the provider.
    isLeaving = true;
    target.setAttribute("aria-busy", "true");
  });

  addEventListener("pageshow", (event) => event.persisted && location.replace(page));
  document.addEventListener("visibilitychange", check);
  schedule();
})();
