// The preview's frame. Its document is rewritten in place: it keeps its own security policy, and never blinks.

const PAPER_WIDTH = 680;
const BORDERS = 3;
const besideTheFields = matchMedia("(min-width: 75rem)");

export function setUpSheet(frame) {
  const holder = frame.parentElement;
  let wanted = null;
  let shown = null;

  function paint() {
    const page = frame.contentDocument;
    if (wanted === shown || !page || page.URL === "about:blank" || page.readyState !== "complete") return;
    const { scrollY } = frame.contentWindow;
    page.documentElement.innerHTML = shown = wanted;
    page.documentElement.lang = /<html lang="(\w+)"/.exec(wanted)[1];
    frame.contentWindow.scrollTo(0, scrollY);
    fit();
  }

  // Beside the fields it is a scaled page that scrolls. Below them it is as tall as its content.
  function fit() {
    holder.style.setProperty("--scale", besideTheFields.matches ? Math.min(1, holder.clientWidth / PAPER_WIDTH) : 1);
    if (shown) holder.style.setProperty("--paper-height", `${frame.contentDocument.documentElement.offsetHeight + BORDERS}px`);
  }

  frame.addEventListener("load", paint);
  window.addEventListener("resize", fit);
  fit();

  return (html) => {
    wanted = html;
    paint();
  };
}
