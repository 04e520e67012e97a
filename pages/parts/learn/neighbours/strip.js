// Lanes of tiles. A tile keeps its element from move to move, and so slides to its new place.
function put(element, { lane, slot, width = 1, size = 0 }) {
  for (const [name, value] of Object.entries({ lane, slot, width, size })) {
    element.style.setProperty(`--${name}`, value);
  }
}

function add(strip, className, textContent) {
  return strip.appendChild(Object.assign(document.createElement("div"), { className, textContent }));
}

export default function ({ parentElement, data }) {
  let strip = parentElement.querySelector(".learn-strip");
  if (strip?.dataset.view !== data.view) {
    strip?.remove();
    strip = add(parentElement, "learn-strip", "");
    strip.dataset.view = data.view;
    strip.tiles = new Map();
  }
  strip.style.setProperty("--count", data.count);
  strip.style.setProperty("--lanes", data.lanes);
  // One font size for all, except for the few names that are far longer than the rest.
  const usual = data.tiles.map(({ name }) => name.length).sort((a, b) => b - a)[data.count >> 2];
  for (const tile of data.tiles) {
    if (!strip.tiles.has(tile.key)) strip.tiles.set(tile.key, add(strip, "learn-tile", tile.name));
    const element = strip.tiles.get(tile.key);
    put(element, tile);
    element.classList.toggle("dim", tile.dim);
    element.style.setProperty("--letters", Math.max(usual, tile.name.length));
    Object.assign(element.style, { background: tile.fill, color: tile.ink });
  }
  strip.querySelectorAll(".learn-mark").forEach((mark) => mark.remove());
  for (const mark of data.marks) put(add(strip, `learn-mark ${mark.kind}`, mark.text), mark);
  // On a narrow screen the strip scrolls sideways: bring what moves into sight.
  const outline = strip.querySelector(".outline");
  if (outline) strip.closest(".st-key-learn-strip")?.scrollTo({ left: outline.offsetLeft - 80 });
}
