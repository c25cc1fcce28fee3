// @ts-check
// Steps through the plan, and draws its causal links. Without this script, the
// page shows every step at once.
"use strict";

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} selector */
const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

const columns = all(".column");
const panels = all(".panel");
const buttons = all(".column > button");
let current = 0;

/** Above this many links, only those of the current step are drawn. */
const maxFaintLinks = 150;

/** @type {{from: HTMLElement, to: HTMLElement}[]} */
const links = all(".node[data-from]").flatMap((to) =>
  (to.dataset.from ?? "").split(" ").flatMap((id) => {
    const from = document.getElementById("a" + id);
    return from ? [{ from, to }] : [];
  }),
);

/**
 * Returns a curve from the right edge of one node to the left edge of another.
 * @param {HTMLElement} from
 * @param {HTMLElement} to
 * @param {string} kind
 */
function curve(from, to, kind) {
  const x1 = from.offsetLeft + from.offsetWidth, y1 = from.offsetTop + from.offsetHeight / 2;
  const x2 = to.offsetLeft, y2 = to.offsetTop + to.offsetHeight / 2;
  const path = document.createElementNS(byId("links").namespaceURI, "path");
  // A link that skips a step sags, so as not to hide behind the nodes between.
  const sag = from.parentElement?.nextElementSibling === to.parentElement ? 0 : from.offsetHeight * 0.85;
  path.setAttribute("d", `M${x1} ${y1}C${x1 + 30} ${y1 + sag} ${x2 - 30} ${y2 + sag} ${x2} ${y2}`);
  path.setAttribute("class", kind);
  return path;
}

function drawLinks() {
  const column = columns[current];
  const paths = links.flatMap(({ from, to }) => {
    const kind = column.contains(to) ? "incoming" : column.contains(from) ? "outgoing" : "";
    return kind || links.length <= maxFaintLinks ? [curve(from, to, kind)] : [];
  });
  byId("links").replaceChildren(...paths);
}

/** @param {number} index of a column */
function show(index) {
  current = Math.max(0, Math.min(index, columns.length - 1));
  const focused = buttons.some((button) => button === document.activeElement);
  columns.forEach((column, i) => {
    column.classList.toggle("current", i === current);
    buttons[i].setAttribute("aria-current", i === current ? "step" : "false");
    buttons[i].tabIndex = i === current ? 0 : -1;
  });
  panels.forEach((panel, i) => (panel.hidden = i !== current));
  if (focused) buttons[current].focus({ preventScroll: true });
  byId("position").textContent = buttons[current].textContent;

  const column = columns[current], timeline = byId("timeline");
  timeline.scrollLeft = column.offsetLeft - (timeline.clientWidth - column.offsetWidth) / 2;
  drawLinks();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const inPlan = byId("plan").contains(target);
  // The browser keeps its shortcuts, and the keys that scroll anything else.
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey || (!inPlan && target.closest(".scroll"))) return;
  /** @type {Record<string, number | undefined>} */
  const moves = { ArrowLeft: current - 1, ArrowRight: current + 1, ...(inPlan && { Home: 0, End: columns.length - 1 }) };
  const index = moves[event.key];
  if (index === undefined) return;
  event.preventDefault();
  show(index);
}

if (columns.length > 0) {
  byId("controls").hidden = false;
  byId("previous").addEventListener("click", () => show(current - 1));
  byId("next").addEventListener("click", () => show(current + 1));
  columns.forEach((column, i) => column.addEventListener("click", () => show(i)));
  document.addEventListener("keydown", onKey);
  window.addEventListener("resize", drawLinks);
  show(panels.length > 0 ? 1 : 0);
}
