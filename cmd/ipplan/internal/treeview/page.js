// @ts-check
// Draws the frames of a View, whose types treeview.go describes.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {Point & {name: string, kind: string, from: number, until: number, cut?: boolean}} Broker */
/** @typedef {{ends: [number, number], kind: string, flips?: number[]}} Link */
/** @typedef {{text: string, brokers?: number[], removed?: number[], added?: number[]}} Entry */
/** @typedef {{title: string, entries?: Entry[], total: number, missing: number}} Frame */

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {{brokers: Broker[], links: Link[], frames: Frame[]}} */
const { brokers, links, frames } = JSON.parse(byId("data").textContent ?? "");
const tree = byId("tree");
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const rows = [...document.querySelectorAll("#rows tr")];
const last = frames.length - 1;
const labelLength = 16, slideMillis = 700, frameMillis = 1400;
let now = 0, zoom = 1, timer = 0, animation = 0;

/**
 * Adds an SVG element to a parent.
 * @param {Element} parent @param {string} tag @param {Record<string, string | number>} attributes
 */
function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

const linkShapes = links.map(link => {
  const shape = add(byId("links"), "g", { class: `link ${link.kind}` });
  for (const part of ["halo", "line", "core"]) add(shape, "path", { class: part });
  add(shape, "text", {}, "×");
  return shape;
});

const brokerShapes = brokers.map(({ name, kind, cut, x, y }) => {
  const shape = add(byId("brokers"), "g", { class: `broker ${kind} ${cut ? "cut" : ""}`, transform: `translate(${x} ${y})` });
  const letters = [...name];
  add(shape, "title", {}, name);
  add(shape, "circle", { r: 11 });
  add(shape, "rect", { x: -7, y: -7, width: 14, height: 14 });
  add(shape, "text", { y: -14 }, letters.length > labelLength ? letters.slice(0, labelLength - 1).join("") + "…" : name);
  return shape;
});

/** Tells whether a frame has a link. @param {Link} link @param {number} frame */
const has = (link, frame) => (link.flips ?? []).filter(f => f <= frame).length % 2 === 1;

/** Draws a link. One that the start lacks is bent, so that it hides no other. @param {number} id @param {Point[]} ends */
function place(id, [a, b] = links[id].ends.map(end => brokers[end])) {
  const dx = b.x - a.x, dy = b.y - a.y;
  const bend = has(links[id], 0) ? 0 : Math.min(0.2, 60 / Math.hypot(dx, dy));
  const x = a.x + dx / 2, y = a.y + dy / 2;
  for (const path of linkShapes[id].querySelectorAll("path")) {
    path.setAttribute("d", `M${a.x} ${a.y}Q${x - bend * dy} ${y + bend * dx} ${b.x} ${b.y}`);
  }
  linkShapes[id].lastElementChild?.setAttribute("transform", `translate(${x - bend * dy / 2} ${y + bend * dx / 2})`);
}

/**
 * Draws the links that the frame's actions create, part of the way from those that they replace.
 * @param {number} progress from 0 to 1
 */
function slide(progress) {
  for (const { added = [], removed = [] } of frames[now].entries ?? []) {
    added.forEach((id, i) => {
      const to = links[id].ends;
      const anchor = brokers[to[0]].from === now ? to[1] : to[0]; // a link that replaces none grows from here
      const from = i < removed.length ? [...links[removed[i]].ends] : [anchor, anchor];
      if (from[0] === to[1] || from[1] === to[0]) from.reverse(); // a shared broker holds on
      place(id, to.map((end, k) => {
        const a = brokers[from[k]], b = brokers[end];
        return { x: a.x + (b.x - a.x) * progress, y: a.y + (b.y - a.y) * progress };
      }));
    });
  }
}

function animate(start = performance.now()) {
  const t = Math.min(1, (performance.now() - start) / slideMillis);
  slide(t * t * (3 - 2 * t));
  if (t < 1) animation = requestAnimationFrame(() => animate(start));
}

/** Dims all but an entry's brokers and links, or nothing. @param {Entry} [entry] */
function pick(entry) {
  const picked = [...entry?.added ?? [], ...entry?.removed ?? []];
  tree.classList.toggle("picking", entry !== undefined);
  linkShapes.forEach((shape, id) => shape.classList.toggle("picked", picked.includes(id)));
  brokerShapes.forEach((shape, id) => shape.classList.toggle("picked", entry?.brokers?.includes(id) ?? false));
}

/** Fills the side panel. @param {Frame} frame */
function list({ title, entries = [], total, missing }) {
  const count = (/** @type {number} */ n, /** @type {string} */ noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;
  const listed = entries.length < total ? ` (${entries.length} listed)` : "";
  byId("title").textContent = title;
  byId("totals").textContent = `${count(total, now ? "action" : "difference")}${listed}, ${count(missing, "goal link")} missing`;
  byId("entries").replaceChildren(...entries.map(entry => {
    const item = document.createElement("li"), button = item.appendChild(document.createElement("button"));
    button.textContent = entry.text;
    button.onmouseenter = button.onfocus = () => pick(entry);
    button.onmouseleave = button.onblur = () => pick();
    return item;
  }));
  rows.forEach((row, frame) => row.classList.toggle("now", frame === now));
  rows[now]?.closest(".scroll")?.scrollTo(0, (now - 3) * rows[now].getBoundingClientRect().height);
  slider.value = String(now);
  slider.ariaValueText = title;
}

/** Shows a frame. The one right after the last shown is animated. @param {number} frame */
function show(frame) {
  const before = now;
  now = Math.max(0, Math.min(last, frame));
  links.forEach((link, id) => {
    const present = has(link, now), changed = now > 0 && present !== has(link, now - 1);
    linkShapes[id].classList.toggle("absent", !present);
    linkShapes[id].classList.toggle("added", changed && present);
    linkShapes[id].classList.toggle("removed", changed && !present);
    if (present || changed || link.kind === "goal") place(id);
  });
  const named = new Set(now ? frames[now].entries?.flatMap(entry => entry.brokers ?? []) : []);
  brokers.forEach(({ from, until }, id) => {
    brokerShapes[id].classList.toggle("absent", now < from || now >= until);
    brokerShapes[id].classList.toggle("named", named.has(id));
  });
  list(frames[now]);
  pick();
  cancelAnimationFrame(animation);
  if (now === before + 1 && !matchMedia("(prefers-reduced-motion: reduce)").matches) animate();
}

function pause() {
  clearInterval(timer);
  timer = 0;
  byId("play").textContent = "Play";
}

function playOrPause() {
  if (timer || last === 0) return pause();
  const advance = () => {
    show(now === last ? 0 : now + 1);
    if (now === last) pause();
  };
  byId("play").textContent = "Pause";
  timer = setInterval(advance, frameMillis);
  advance();
}

/** @param {number} frame */
function go(frame) {
  pause();
  show(frame);
}

/** Zooms about the middle of what is in view. @param {number} factor */
function zoomBy(factor) {
  const canvas = byId("canvas"), before = zoom;
  const x = canvas.scrollLeft + canvas.clientWidth / 2, y = canvas.scrollTop + canvas.clientHeight / 2;
  zoom = Math.max(1, Math.min(16, zoom * factor));
  tree.style.setProperty("--zoom", String(zoom));
  canvas.scrollTo(x * zoom / before - canvas.clientWidth / 2, y * zoom / before - canvas.clientHeight / 2);
}

/** @type {Record<string, () => void>} */
const keys = {
  ArrowLeft: () => go(now - 1), ArrowRight: () => go(now + 1), Home: () => go(0), End: () => go(last),
  " ": playOrPause, "+": () => zoomBy(1.5), "=": () => zoomBy(1.5), "-": () => zoomBy(1 / 1.5),
};
document.onkeydown = event => {
  const pressesControl = event.key === " " && document.activeElement?.matches("button, summary, [type=checkbox]");
  if (!keys[event.key] || pressesControl || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key]();
};
for (const [id, key] of [["back", "ArrowLeft"], ["next", "ArrowRight"], ["play", " "], ["in", "+"], ["out", "-"]]) {
  byId(id).onclick = keys[key];
}
byId("missing").onchange = () => tree.classList.toggle("built-only");
rows.forEach((row, frame) => row.addEventListener("click", () => go(frame)));
slider.max = String(last);
slider.oninput = () => go(slider.valueAsNumber);

// The drawing fills the canvas, but a small tree is not blown up beyond reason.
const width = Math.max(...brokers.map(b => b.x)), height = Math.max(...brokers.map(b => b.y));
const marginX = Math.max(60, (480 - width) / 2), marginY = Math.max(40, (300 - height) / 2);
tree.setAttribute("viewBox", `${-marginX} ${-marginY} ${width + 2 * marginX} ${height + 2 * marginY}`);
tree.style.fontSize = brokers.length > 100 ? "17px" : "14px";
show(0);
