// One attribute or property as a row: its name, the controls that change it, its figure, and why it was refused.

import { counted, html, lazyDetails, paginate } from "../shared/dom.js";
import { drawFigure } from "../shared/figures.js";
import { keyOf } from "./changes.js";
import { Mistyped, PART_NAMES, rounded, textOf, valueOf, withUnit } from "./values.js";

const TRUTHS = { boolean: [true, false], logical: [true, false, "UNKNOWN"] };
const LONGEST_LINE = 36;
const MOST_ITEMS_TO_EDIT = 24;
const ROWS_A_PAGE = 50;

let fieldCount = 0;

const sentence = (text) => text[0].toUpperCase() + text.slice(1);

/** A row that only shows. */
export function plainRow(name, ...content) {
  return html("div", { class: "field" }, label(name), html("div", { class: "shown" }, ...content));
}

const label = (name, ...marks) => html("div", { class: "label" }, html("bdi", {}, name), " ", ...marks);

/**
 * The rows of a property: one, or one for each member of a complex property. Each that can be changed has `refresh()`.
 * `owner` has the element's `id`, the `changes` and `hasSetPoints`. Without one, the rows only show.
 */
export function rowsOf(property, path, owner, isInherited = false) {
  if (property.kind === "complex") {
    const editor = property.flattened ? null : owner;
    return property.properties.flatMap((member) => rowsOf(member, [...path, member.name], editor, isInherited));
  }
  const name = path.slice(path.length > 1 ? 1 : 0).join(" › ");
  const mark = isInherited && html("span", { class: "tag inherited", title: "Inherited from the type" }, "from type");
  const parts = owner && property.input ? partsOf(property, owner.hasSetPoints) : [];
  const row = parts.length
    ? editableRow(property, path, owner, parts, name, mark)
    : html("div", { class: "field" }, label(name, mark), html("div", { class: "shown" }, shown(property)));
  if (owner) row.dataset.key = keyOf(owner.id, path);
  return [row];
}

/** The keys of the values that can be changed. Those of a list are the places of its items. */
function partsOf({ kind, values }, hasSetPoints) {
  if (kind === "bounded") return hasSetPoints ? ["lower", "upper", "setPoint"] : ["lower", "upper"];
  if (values) return values.length > MOST_ITEMS_TO_EDIT ? [] : values.length ? [...values.keys()] : [0];
  return kind === "single" || kind === "quantity" ? ["value"] : [];
}

function shown(property) {
  const { kind, unit, value, values, reference } = property;
  if (kind === "table") return table(property);
  if (kind === "bounded") return interval(property) ?? `${withUnit(property.lower)} to ${withUnit(property.upper)}`;
  return withUnit(values ?? value ?? reference?.type, unit);
}

function interval({ lower, upper, setPoint, unit }) {
  const [low, high, point] = [lower, upper, setPoint].map(rounded);
  return drawFigure({ kind: "interval", lower: low, upper: high, setPoint: point, unit });
}

function table({ rows, unit, definingUnit, interpolation }) {
  const [x, y] = [0, 1].map((column) => rows.map((row) => rounded(row[column])));
  const line = ([key, value]) => html("div", {}, `${withUnit(key, definingUnit)} → ${withUnit(value, unit)}`);
  const curve = drawFigure({ kind: "curve", x, y, xUnit: definingUnit, yUnit: unit, interpolation });
  const addRows = (details) => paginate(details, rows, ROWS_A_PAGE, line);
  return [curve, lazyDetails("rows", counted(rows.length, "row"), addRows, { open: !curve })];
}

function editableRow(property, path, { id, changes }, parts, name, mark) {
  const refusal = html("p", { class: "refusal", id: `refusal-${++fieldCount}`, role: "alert" });
  const figure = html("div", { class: "figure" });
  const undo = html("button", { type: "button", class: "link", "aria-label": `Undo the change of ${name}` }, "Undo");
  const controls = parts.map((part) => {
    const original = (property.values ?? property)[part] ?? null;
    const control = controlFor(property, original, (value) => changes.set(id, path, property, part, value));
    const which = PART_NAMES[part] ?? (parts.length > 1 && `item ${part + 1}`);
    control.node.ariaLabel = which ? `${name}, ${which}` : name;
    control.node.setAttribute("aria-describedby", refusal.id);
    return { part, ...control };
  });
  const boxes = controls.map(({ part, node }) =>
    html(
      "label",
      {},
      PART_NAMES[part] && html("small", {}, sentence(PART_NAMES[part])),
      html("span", { class: "box" }, node, property.unit && html("span", { class: "unit" }, property.unit)),
    ),
  );
  const content = html("div", {}, html("div", { class: "parts" }, boxes), refusal, figure);
  const row = html("div", { class: `field ${property.kind}` }, label(name, mark, undo), content);
  undo.onclick = () => {
    controls[0].node.focus();
    changes.undo({ id, path });
  };

  let before = null;
  row.refresh = () => {
    const change = changes.at(id, path);
    const reasons = (change?.refusals ?? []).join("\n");
    // Every change refreshes every row, and one that is being typed in must stay as it is.
    if (before && before.change === change && before.reasons === reasons) return;
    before = { change, reasons };
    for (const { part, node, show } of controls) {
      show(change?.parts[part]);
      node.ariaInvalid = String(reasons !== "");
    }
    refusal.textContent = reasons;
    undo.hidden = !change;
    row.classList.toggle("changed", Boolean(change));
    row.classList.toggle("refused", reasons !== "");
    if (property.kind === "bounded") figure.replaceChildren(interval({ ...property, ...change?.parts }) ?? "");
  };
  row.refresh();
  return row;
}

/** A `node` that calls `set` with a new value, and `show(value)`. For both, undefined stands for the original. */
function controlFor(property, original, set) {
  const choices = property.choices ?? TRUTHS[property.input];
  return choices ? choiceControl(choices, original, set) : textControl(property.input, original, set);
}

function choiceControl(choices, original, set) {
  // A faulty model's value may be none of the choices.
  const values = [...new Set([null, ...choices, original])];
  const node = html("select", {}, values.map((value) => html("option", {}, textOf(value) || "–")));
  node.onchange = () => set(values[node.selectedIndex] === original ? undefined : values[node.selectedIndex]);
  return { node, show: (value = original) => (node.selectedIndex = values.indexOf(value)) };
}

function textControl(input, original, set) {
  const text = textOf(original);
  const isLong = input === "text" && (text.length > LONGEST_LINE || /[\r\n]/.test(text));
  // No decimal keypad: a phone's has no minus sign.
  const node = html(isLong ? "textarea" : "input", { placeholder: "–", spellcheck: false, autocomplete: "off" });
  if (rounded(original) !== original) node.title = `Rounded from ${original}`;
  // The control may spell line ends its own way. While it has this text, the model keeps its own value.
  node.value = text;
  const untouched = node.value;
  let committed = untouched;

  function show(value) {
    const typed = value instanceof Mistyped ? value.text : typeof value === "number" ? String(value) : textOf(value);
    node.value = committed = value === undefined ? untouched : typed;
  }
  node.onchange = () => {
    const value = valueOf(node.value, input);
    const change = node.value === untouched || value === original ? undefined : value;
    show(change);
    set(change);
  };
  node.onkeydown = (event) => {
    if (event.key === "Escape") node.value = committed;
    if (event.key === "Enter" && !event.shiftKey && !event.isComposing) {
      event.preventDefault();
      if (node.value !== committed) node.onchange();
    }
  };
  return { node, show };
}
