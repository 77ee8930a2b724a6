// The list of the fixes and changes that are not downloaded yet. Each can be undone.

import { counted, digits, html } from "../shared/dom.js";
import { button } from "./problems.js";
import { Mistyped, PART_NAMES, withUnit } from "./values.js";
import { titleOf } from "./view.js";

const tray = document.getElementById("pending");
const list = tray.querySelector("ul");

// On a phone the open list would cover the field that is being changed.
tray.querySelector("details").open = matchMedia("(min-width: 52rem) and (min-height: 36rem)").matches;

/** `actions` has `goTo(id, path)`, `fix({unsafe})` and `undoFixes()`. */
export function showPending({ changes, fixes, view }, actions) {
  const items = [
    ...fixItems(fixes, actions),
    ...changes.all.map((each) => changeItem(each, changes, view, actions.goTo)),
  ];
  const refused = changes.all.filter((change) => change.refusals.length).length;
  tray.hidden = !items.length;
  tray
    .querySelector("[role=status]")
    .replaceChildren(
      html("b", {}, counted(items.length, "pending change")),
      refused ? html("span", { class: "badge error" }, `${digits(refused)} refused`) : "",
    );
  list.replaceChildren(...items);
}

function item(undo, name, ...content) {
  const control = button("Undo", undo, "link undo");
  control.ariaLabel = `Undo ${name}`;
  return html("li", {}, html("div", {}, ...content), control);
}

/** The service applies all safe fixes or all fixes, so those are what can be undone. */
function fixItems(fixes, { fix, undoFixes }) {
  const of = (safety) => fixes?.fixed.filter((each) => each.safety === safety) ?? [];
  const [safe, unsafe] = [of("safe"), of("unsafe")];
  const line = ({ headline, action, findings }) =>
    html("p", { class: "detail" }, `${headline} (${digits(findings.length)}): ${action}`);
  const entry = (fixed, title, undo, name) => item(undo, name, html("b", {}, title), fixed.map(line));
  return [
    safe.length && entry(safe, "Safe fixes", undoFixes, unsafe.length ? "all fixes" : "the safe fixes"),
    unsafe.length &&
      entry(unsafe, "Unsafe fixes", safe.length ? () => fix({ unsafe: false }) : undoFixes, "the unsafe fixes"),
  ].filter(Boolean);
}

function changeItem(change, changes, view, goTo) {
  const { id, path, property, parts, refusals } = change;
  const element = view.element(id);
  const field = path.join(" › ");
  const step = ([part, value]) => [
    PART_NAMES[part] ? `${PART_NAMES[part]} ` : "",
    html("del", {}, withUnit((property.values ?? property)[part], property.unit)),
    " → ",
    html("ins", {}, value instanceof Mistyped ? value.text : withUnit(value, property.unit, { exactly: true })),
  ];
  function undo() {
    const place = [...list.children].indexOf(node);
    changes.undo(change);
    const next = list.children[Math.min(place, list.children.length - 1)];
    (next?.querySelector(".undo") ?? document.getElementById("download")).focus();
  }
  const node = item(
    undo,
    `the change of ${field}`,
    button(element ? titleOf(element) : `#${id}`, () => goTo(id, path), "link"),
    html("bdi", { class: "path" }, field),
    Object.entries(parts).map((entry) => html("span", { class: "step" }, step(entry))),
    refusals.length > 0 && html("p", { class: "refusal" }, refusals.join("\n")),
  );
  return node;
}
