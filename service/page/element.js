// The pane of one element: where it is, its findings, attributes, properties, materials and classifications.

import { counted, groupBy, html, paginate, reveal } from "../shared/dom.js";
import { keyOf } from "./changes.js";
import { plainRow, rowsOf } from "./fields.js";
import { Mistyped, valueOf, withUnit } from "./values.js";
import { findingsOn, pathOf, titleOf } from "./view.js";

const CAUSES_A_PAGE = 4;
const FINDINGS_A_PAGE = 20;
const NEW_INPUTS = { text: "Text", number: "Number", boolean: "Yes or no" };

const pane = document.getElementById("element");

const card = (title, ...content) =>
  html("section", { class: "card" }, html("h3", {}, html("bdi", {}, title)), ...content);

export class ElementPane {
  #session;
  #goTo;
  /** The #number of the element that is shown. */
  id = null;

  /** `goTo(id)` is called for a link to another element. */
  constructor(session, goTo) {
    [this.#session, this.#goTo] = [session, goTo];
    session.changes.addEventListener("change", () => {
      for (const row of pane.querySelectorAll(".field")) row.refresh?.();
      // A property that was only to be added goes with its change.
      for (const row of pane.querySelectorAll(".added:not(.changed)")) row.remove();
    });
  }

  show(id) {
    const element = this.#session.view.element(id);
    if (id !== this.id) pane.parentElement.scrollTop = 0;
    this.id = element ? id : null;
    const hint = "Choose an element, in a problem or in the tree, to see and change its values.";
    pane.replaceChildren(...(element ? this.#parts(element).filter(Boolean) : [html("p", { class: "hint" }, hint)]));
  }

  /** Moves the focus to the field at `path`, or else to the heading. */
  focus(path) {
    const row = path && this.#row(path);
    const control = row?.querySelector("input, select, textarea") ?? pane.querySelector("h2");
    control?.focus({ preventScroll: true });
    (row ?? control)?.scrollIntoView({ block: row ? "center" : "nearest" });
  }

  #row(path) {
    const key = keyOf(this.id, path);
    return [...pane.querySelectorAll(".field")].find((row) => row.dataset.key === key);
  }

  #parts(element) {
    const { view, changes, report } = this.#session;
    const owner = { id: element.id, changes, hasSetPoints: view.hasSetPoints };
    const findings = findingsOn(element.id, report);
    const sets = view.setsOf(element);
    const cards = [
      card(
        "Attributes",
        view.attributesOf(element).flatMap((each) => rowsOf(each, [each.name], owner)),
      ),
      ...this.#setCards(sets, owner),
      element.materials &&
        card(
          "Materials",
          element.materials.flatMap((material) => materialRows(material, view)),
        ),
      element.classifications && card("Classifications", element.classifications.map(classificationRow)),
      element.groups && card("Systems, zones and groups", html("p", { class: "shown" }, element.groups.join(", "))),
    ];
    markFaults(
      cards.flatMap((each) => [...(each?.children ?? [])]),
      findings,
      element.id,
    );
    const adder = reveal("Add a property", () => this.#newProperty(sets, owner));
    const faults = findings.length > 0 && findingList(findings, element.id);
    return [this.#heading(element), faults, ...cards, html("div", {}, adder)];
  }

  #heading(element) {
    const type = this.#session.view.element(element.typeId);
    const link = type && html("button", { type: "button", class: "link" }, titleOf(type));
    if (link) link.onclick = () => this.#goTo(type.id);
    const place = [element.building, element.storey, element.space].filter(Boolean).join(" › ");
    const kind = element.predefinedType !== "NOTDEFINED" && element.predefinedType;
    const about = [element.type, kind, place && html("bdi", {}, place), link && html("span", {}, "Type: ", link)];
    return html(
      "div",
      { class: "heading" },
      html("h2", { tabindex: -1 }, html("bdi", {}, titleOf(element))),
      html(
        "p",
        {},
        about.filter(Boolean).flatMap((part, place) => (place ? [" · ", part] : [part])),
      ),
      html("p", {}, html("code", { class: "guid", title: "GlobalId" }, element.ifcGuid), ` #${element.id}`),
      element.isType && html("p", {}, "This is a type. A change to a property reaches each element that inherits it."),
    );
  }

  /** A card for each set, with the properties that the pending changes add. */
  #setCards(sets, owner) {
    const rows = new Map();
    for (const { name, properties, inherited } of sets) {
      rows.set(
        name,
        properties.flatMap((each) => rowsOf(each, [name, each.name], owner, inherited.includes(each.name))),
      );
    }
    for (const { id, path, property } of owner.changes.all) {
      if (id !== owner.id || !property.isNew) continue;
      const [row] = rowsOf(property, path, owner);
      row.classList.add("added");
      rows.set(path[0], [...(rows.get(path[0]) ?? []), row]);
    }
    return [...rows].map(([name, members]) => card(name, members));
  }

  #newProperty(sets, { id, changes }) {
    const text = (attributes) =>
      html("input", { required: "", pattern: ".*\\S.*", autocomplete: "off", ...attributes });
    const kinds = Object.entries(NEW_INPUTS).map(([value, name]) => html("option", { value }, name));
    const [set, name, kind, value] = [text({ list: "set-names" }), text(), html("select", {}, kinds), text()];
    const truth = html("select", { hidden: "" }, html("option", {}, "Yes"), html("option", {}, "No"));
    const labelled = (words, ...controls) =>
      html("label", {}, html("small", {}, words), html("span", { class: "box" }, controls));
    const form = html(
      "form",
      { class: "card new", "aria-label": "Add a property" },
      labelled("Set", set),
      labelled("Property", name),
      labelled("Kind", kind),
      labelled("Value", value, truth),
      html(
        "datalist",
        { id: "set-names" },
        sets.map((each) => html("option", { value: each.name })),
      ),
      html("button", { class: "button" }, "Add"),
    );
    truth.ariaLabel = "Value";
    kind.onchange = () => {
      value.hidden = value.disabled = kind.value === "boolean";
      truth.hidden = !value.hidden;
    };
    form.oninput = () => [name, value].forEach((each) => each.setCustomValidity(""));
    form.onsubmit = (event) => {
      event.preventDefault();
      const path = [set.value.trim(), name.value.trim()];
      const given = value.hidden ? truth.selectedIndex === 0 : valueOf(value.value, kind.value);
      if (this.#row(path)) name.setCustomValidity("The element has this property. Change it in its row.");
      if (given instanceof Mistyped) value.setCustomValidity(given.reason);
      if (!form.reportValidity()) return;
      changes.set(id, path, { name: path[1], kind: "single", input: kind.value, isNew: true }, "value", given);
      this.show(id);
      this.focus(path);
    };
    return form;
  }
}

/** The findings by cause, so that many of one cause hide no other. */
function findingList(findings, id) {
  const list = html("section", { class: "findings", "aria-label": counted(findings.length, "finding") });
  const causes = [...groupBy(findings, (each) => each.problem)];
  return paginate(list, causes, CAUSES_A_PAGE, ([{ severity, headline }, members]) => {
    const sentences = members.map(({ finding }) => sentenceOf(finding, id));
    const line = (...content) =>
      html("p", { class: severity }, html("span", { class: "severity" }, severity), " ", ...content);
    if (sentences.length === 1) return line(sentences[0]);
    const all = () => paginate(html("div"), sentences, FINDINGS_A_PAGE, (each) => html("p", {}, each));
    return html("div", {}, line(headline), reveal(`Show ${counted(sentences.length, "finding")}`, all));
  });
}

/** A finding on a part of an element, such as a property, says which part. */
function sentenceOf({ expressId, type, name, message }, id) {
  const part = expressId !== id && (name || type);
  return part ? [html("b", {}, html("bdi", {}, part)), `: ${message}`] : message;
}

/** Gives each row that a finding names the gravest severity of those findings. */
function markFaults(rows, findings, id) {
  const faults = new Map();
  for (const { problem, finding } of findings.toReversed()) faults.set(keyOf(id, pathOf(finding, id) ?? []), problem);
  for (const row of rows) {
    const { severity, headline } = faults.get(row.dataset.key) ?? {};
    if (severity)
      row.querySelector("bdi").after(" ", html("span", { class: `tag ${severity}`, title: headline }, severity));
  }
}

function materialRows({ name, category, thickness, unit, sets }, view) {
  const facts = [thickness !== undefined && withUnit(thickness, unit), category].filter(Boolean).join(" · ");
  const members = sets.flatMap((set) => view.unpackSet(set).properties).flatMap((each) => rowsOf(each, [each.name]));
  const more =
    members.length > 0 && reveal(members.length === 1 ? "1 property" : `${members.length} properties`, () => members);
  return [plainRow(name ?? "No material", facts), more && html("div", { class: "nested" }, more)];
}

function classificationRow([system, code, name]) {
  return plainRow(system ?? "Unnamed system", [code, name].filter(Boolean).join(" · "));
}
