// Draws an uploaded table with a menu of roles on each row and column. Cells are text, never HTML.
function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function roleMenu(line, data, report) {
  const options = line.options.map((role) => make("option", { value: role }, data.labels[role]));
  const menu = make("select", { title: line.why }, ...options);
  menu.value = line.role;
  menu.setAttribute("aria-label", `Role of ${line.label}`);
  menu.onchange = () => report("role", { kind: line.kind, key: line.key, role: menu.value });
  const number = make("span", { className: "number" }, line.caption);
  const cell = make("th", { scope: line.kind === "row" ? "row" : "col" }, make("div", {}, number, menu));
  Object.assign(cell.dataset, { role: line.role, warning: line.warning });
  return cell;
}

function cell(text, row, column, faulty) {
  const made = make("td", { title: text.length > 18 ? text : "" }, text);
  const roles = [row.role, column.role];
  const own = roles.find((role) => !["job", "machine", "city"].includes(role)) ?? "times";
  made.dataset.role = roles.includes("ignore") ? "ignore" : own;
  made.dataset.warning = row.warning || column.warning;
  made.dataset.error = faulty;
  return made;
}

function tableRows(row, data, report) {
  const cells = row.note
    ? [make("td", { colSpan: data.columns.length, className: "note" }, row.note)]
    : data.columns.map((column, k) => cell(row.cells[k], row, column, row.error === k));
  const line = make("tr", {}, roleMenu(row, data, report), ...cells);
  if (!row.skipped) return [line];
  const gap = make("td", { colSpan: data.columns.length + 1, className: "note" }, row.skipped);
  return [make("tr", {}, gap), line];
}

export default function ({ parentElement, data, setTriggerValue }) {
  const frame = parentElement.querySelector(".bbeda-roles") ?? make("div", { className: "bbeda-roles" });
  const drawn = JSON.stringify(data);
  frame.report = setTriggerValue;
  if (frame.drawn === drawn) return;
  frame.drawn = drawn;
  const report = (...event) => frame.report(...event);
  const focused = frame.contains(document.activeElement) && document.activeElement.ariaLabel;
  const top = make("tr", {}, make("th"), ...data.columns.map((line) => roleMenu(line, data, report)));
  const rows = data.rows.flatMap((row) => tableRows(row, data, report));
  frame.replaceChildren(make("table", {}, make("thead", {}, top), make("tbody", {}, ...rows)));
  if (!frame.isConnected) parentElement.append(frame);
  [...frame.querySelectorAll("select")].find((menu) => menu.ariaLabel === focused)?.focus();
  const marked = frame.querySelector('[data-error="true"]') ?? frame.querySelector('td[data-warning="true"]');
  if (!marked) return;
  // Scroll no further than needed, so that the jobs' names stay in view if possible.
  frame.scrollTo(marked.offsetLeft + marked.offsetWidth - frame.clientWidth, marked.offsetTop - frame.clientHeight / 2);
}
