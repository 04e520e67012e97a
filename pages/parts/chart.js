// The browser's half of chart.py. Streamlit calls the default export on new data or a new theme.
const shared = (window.bbedaCharts ??= { zooms: new Map() });
const OFF_SCREEN_MS = 3000;

// Streamlit sends the file with no cache lifetime, so a script tag would fetch it at every load.
// Its URL names its version, so any stored copy will do. A stored error or login page must not stick.
function loadPlotly(url) {
  return (shared.plotly ??= runScript(url, "force-cache")
    .catch(() => runScript(url, "reload"))
    .then(() => document.fonts.ready));
}

async function runScript(url, cache) {
  const src = URL.createObjectURL(await (await fetch(url, { cache })).blob());
  await new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror })),
  ).finally(() => URL.revokeObjectURL(src));
  if (!window.Plotly) throw new Error("That was not Plotly.");
}

function themed({ figure, themes }, element) {
  const background = getComputedStyle(element).getPropertyValue("--st-background-color").trim();
  const colours = parseInt(background.slice(1, 3), 16) < 128 ? themes.dark : themes.light;
  return figure.replace(/"<([a-z-]+)>"/g, (token, name) => (colours[name] ? `"${colours[name]}"` : token));
}

// Zooms live on the window, because Streamlit may replace the element.
function zoomOf({ id, view }) {
  if (shared.zooms.get(id)?.view !== view) shared.zooms.set(id, { view, ranges: {} });
  return shared.zooms.get(id).ranges;
}

function rememberZoom(plot, change) {
  const ranges = zoomOf(plot.bbeda.data);
  for (const key of Object.keys(change)) {
    const [, axis, part] = key.match(/^([xy]axis\d*)\.(range|autorange)/) ?? [];
    if (part === "range") ranges[axis] = [...plot.layout[axis].range];
    if (part === "autorange") delete ranges[axis];
  }
}

function resetZoom(plot) {
  shared.zooms.delete(plot.bbeda.data.id);
  plot.drawn = null;
  redraw(plot);
}

function config(plot) {
  const { Icons, downloadImage } = window.Plotly;
  const save = (format, icon, scale) => ({
    name: `Save as ${format.toUpperCase()}`,
    icon,
    click: () => downloadImage(plot, { format, scale, filename: plot.bbeda.data.filename }),
  });
  const reset = { name: "Reset zoom", icon: Icons.home, click: () => resetZoom(plot) };
  return {
    displaylogo: false,
    showSendToCloud: false,
    showTips: false,
    doubleClick: false,
    staticPlot: plot.bbeda.data.still,
    modeBarButtons: [["zoom2d", "pan2d", reset], [save("png", Icons.camera, 3), save("svg", Icons.disk, 1)]],
  };
}

function listen(plot) {
  plot.on("plotly_relayout", (change) => rememberZoom(plot, change));
  plot.on("plotly_doubleclick", () => resetZoom(plot));
  plot.on("plotly_click", ({ points: [point] }) => {
    if (!plot.bbeda.data.clickable || !point) return;
    const custom = ArrayBuffer.isView(point.customdata) ? [...point.customdata] : point.customdata;
    plot.bbeda.setTriggerValue("click", { x: point.x, y: point.y, customdata: custom });
  });
}

function draw(plot) {
  const { data } = plot.bbeda;
  const { clientWidth: width, clientHeight: height } = plot;
  if (!width) return;
  // A redraw in the middle of a drag would drop the box that the user is pulling.
  if (plot._dragging) return void setTimeout(() => redraw(plot), 150);
  // A live chart that is off screen must not slow those on screen.
  if (plot.drawn && !plot.inView && Date.now() - plot.drawnAt < OFF_SCREEN_MS) {
    clearTimeout(plot.behind);
    return void (plot.behind = setTimeout(() => redraw(plot), OFF_SCREEN_MS));
  }
  clearTimeout(plot.behind);
  plot.behind = null;
  const text = themed(data, plot);
  const signature = `${width} ${height} ${data.view} ${text}`;
  if (plot.drawn === signature) return;
  plot.drawn = signature;
  plot.drawnAt = Date.now();
  const { data: traces, layout } = JSON.parse(text);
  for (const [axis, range] of Object.entries(zoomOf(data))) {
    layout[axis] = { ...layout[axis], range: [...range], autorange: false };
  }
  if (matchMedia("(pointer: coarse)").matches) layout.dragmode ??= false; // A finger scrolls the page.
  layout.legend = { uirevision: `view ${data.view}`, ...layout.legend };
  layout.modebar = { uirevision: "kept", ...layout.modebar };
  const isNew = !plot.on;
  window.Plotly.react(plot, traces, { ...layout, width, height }, (plot.settings ??= config(plot)));
  if (isNew) listen(plot);
  delete plot.dataset.placeholder;
}

// Updates that arrive while the browser is busy collapse into one.
function redraw(plot) {
  plot.pending ??= loadPlotly(plot.bbeda.data.library).then(
    () =>
      requestAnimationFrame(() => {
        plot.pending = null;
        draw(plot);
      }),
    () => {
      shared.plotly = plot.pending = null;
      plot.dataset.placeholder = "The charts did not load. Reload the page.";
    },
  );
}

function create(parent) {
  const plot = Object.assign(document.createElement("div"), { className: "bbeda-chart" });
  plot.dataset.placeholder = window.Plotly ? "" : "Loading the chart…";
  const noteVisibility = (entries) => {
    plot.inView = entries.at(-1).isIntersecting;
    if (plot.behind) redraw(plot);
    if (plot.isConnected && plot.bbeda.data.tracksVisibility && !plot.inView !== Boolean(plot.reportedHidden)) {
      plot.bbeda.setStateValue("hidden", (plot.reportedHidden = !plot.inView));
    }
  };
  plot.observers = [
    new ResizeObserver(() => redraw(plot)),
    new IntersectionObserver(noteVisibility, { rootMargin: "-24px 0px" }),
  ];
  plot.observers.forEach((observer) => observer.observe(plot));
  parent.append(plot);
  return plot;
}

function removeIfGone(plot) {
  if (plot.isConnected) return;
  plot.observers.forEach((observer) => observer.disconnect());
  window.Plotly?.purge(plot);
}

export default function (component) {
  const { data, parentElement } = component;
  let plot = parentElement.querySelector(".bbeda-chart");
  if (data?.figure) {
    plot ??= create(parentElement);
    plot.bbeda = component;
    plot.style.height = `max(${data.height}px, ${data.share ?? 0} * min(100vh, 62vw))`;
    redraw(plot);
  } else if (!plot || (data?.hidden && plot.inView)) {
    // There is no earlier figure to keep, or it was an earlier element that went out of sight.
    component.setStateValue("hidden", false);
    if (plot) plot.reportedHidden = false;
  }
  return () => plot && setTimeout(() => removeIfGone(plot));
}
