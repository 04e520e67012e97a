// A row of jobs that a mouse, a finger or the arrow keys can reorder.
const IGNORE_SERVER_MS = 1200;

function arrange(row) {
  row.style.setProperty("--count", row.order.length);
  row.order.forEach((tile, slot) => {
    tile.style.setProperty("--slot", slot);
    tile.setAttribute("aria-label", `${tile.textContent}, position ${slot + 1}. Arrow keys move it.`);
  });
}

function move(row, tile, wanted) {
  const from = row.order.indexOf(tile);
  const to = Math.max(0, Math.min(row.order.length - 1, wanted));
  if (from === to) return;
  row.order.splice(to, 0, ...row.order.splice(from, 1));
  row.touched = Date.now();
  arrange(row);
  row.bbeda.setTriggerValue("order", row.order.map((each) => each.dataset.number).join("-"));
}

function create(row, { number, name, colours: [background, color] }) {
  const tile = Object.assign(document.createElement("button"), { textContent: name, title: name });
  tile.dataset.number = number;
  Object.assign(tile.style, { background, color });
  tile.onpointerdown = (event) => {
    tile.setPointerCapture(event.pointerId);
    tile.classList.add("dragged");
  };
  tile.onpointermove = (event) => {
    if (!tile.classList.contains("dragged")) return;
    const { left, width } = row.getBoundingClientRect();
    const count = row.order.length;
    const slot = Math.max(0, Math.min(count - 1, ((event.clientX - left) / width) * count - 0.5));
    tile.style.setProperty("--pointer", slot);
    move(row, tile, Math.round(slot));
  };
  tile.onlostpointercapture = () => {
    tile.classList.remove("dragged");
    tile.style.removeProperty("--pointer");
  };
  tile.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) move(row, tile, row.order.indexOf(tile) + step);
  };
  return tile;
}

export default function (component) {
  const { parentElement, data } = component;
  let row = parentElement.querySelector(".learn-tiles");
  const jobs = JSON.stringify([...data].sort((one, other) => one.number - other.number));
  if (row?.jobs !== jobs) {
    row?.remove();
    row = Object.assign(document.createElement("div"), { className: "learn-tiles", jobs });
    row.append(...data.map((job) => create(row, job)));
    parentElement.append(row);
  }
  row.bbeda = component;
  const update = () => {
    // While the user drags, the server's answers lag behind the pointer.
    clearTimeout(row.later);
    if (row.querySelector(".dragged") || Date.now() - row.touched < IGNORE_SERVER_MS) {
      return void (row.later = setTimeout(update, 200));
    }
    row.order = data.map(({ number }) => row.querySelector(`[data-number="${number}"]`));
    arrange(row);
  };
  update();
}
