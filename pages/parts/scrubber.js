// The browser's half of the scrubber. st.slider would be replaced, in mid-drag, as the run grows.
const REPORT_EVERY_MS = 150;
const DRAG_GRACE_MS = 1500;

function create(parent) {
  const slider = Object.assign(document.createElement("input"), { type: "range", className: "bbeda-scrubber" });
  slider.setAttribute("aria-label", "Rewind to generation");
  slider.title = "Drag to rewind every view; at the end, they follow the run again.";
  const report = () => {
    slider.timer = null;
    slider.bbeda.setTriggerValue("move", slider.wanted);
  };
  slider.oninput = () => {
    const generation = slider.valueAsNumber;
    const atEnd = generation >= Number(slider.max);
    slider.wanted = { generation: atEnd ? null : generation };
    slider.touched = Date.now();
    slider.timer ??= setTimeout(report, REPORT_EVERY_MS);
    paint(slider);
  };
  const row = Object.assign(document.createElement("div"), { className: "bbeda-timeline" });
  slider.status = document.createElement("span");
  row.append(Object.assign(document.createElement("span"), { textContent: "Rewind" }), slider, slider.status);
  parent.append(row);
  return slider;
}

function paint(slider) {
  slider.style.setProperty("--shown", slider.valueAsNumber / (Number(slider.max) || 1));
}

export default function (component) {
  const { parentElement, data } = component;
  const slider = parentElement.querySelector(".bbeda-scrubber") ?? create(parentElement);
  slider.bbeda = component;
  slider.status.textContent = data.status;
  slider.disabled = !data.latest;
  const update = () => {
    // While the user drags, the server's answers lag behind the pointer.
    const busy = slider.matches(":active") || Date.now() - slider.touched < DRAG_GRACE_MS;
    clearTimeout(slider.later);
    if (busy) return void (slider.later = setTimeout(update, 200));
    const { latest, stride, shown } = data;
    slider.step = stride;
    slider.max = Math.ceil(latest / stride) * stride;
    slider.value = shown === latest ? slider.max : shown;
    paint(slider);
  };
  update();
}
