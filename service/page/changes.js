// The changes that are not in a downloaded model yet, and the edits that they become.

import { Mistyped } from "./values.js";

export const keyOf = (id, path) => JSON.stringify([id, ...path]);

/**
 * Each change has an element's `id`, a field's `path`, the `property` as it was, and `refusals`.
 * Its `parts` hold only what the user has touched: `value`, `lower`, `upper`, `setPoint`, or an item's place in a list.
 */
export class Changes extends EventTarget {
  #byKey = new Map();

  get all() {
    return [...this.#byKey.values()];
  }

  at(id, path) {
    return this.#byKey.get(keyOf(id, path));
  }

  /** A `value` of undefined takes the part back. */
  set(id, path, property, part, value) {
    const parts = { ...this.at(id, path)?.parts, [part]: value };
    if (value === undefined) delete parts[part];
    const refusals = Object.values(parts).flatMap((each) => (each instanceof Mistyped ? [each.reason] : []));
    if (Object.keys(parts).length) this.#byKey.set(keyOf(id, path), { id, path, property, parts, refusals });
    else this.#byKey.delete(keyOf(id, path));
    this.#tell();
  }

  undo({ id, path }) {
    this.#byKey.delete(keyOf(id, path));
    this.#tell();
  }

  clear() {
    this.#byKey.clear();
    this.#tell();
  }

  /** `reasons` is a Map from a change to why the service refuses it. It replaces what the service said before. */
  refuse(reasons) {
    for (const change of this.all) if (!isMistyped(change)) change.refusals = [...new Set(reasons.get(change))];
    this.#tell();
  }

  #tell() {
    this.dispatchEvent(new Event("change"));
  }
}

export const isMistyped = (change) => Object.values(change.parts).some((part) => part instanceof Mistyped);

/** A change as an edit. The other items of a list are sent as the model has them, and not as they are shown. */
export function editOf({ path, property, parts }, element) {
  let values = parts;
  if (property.values) {
    values = { values: Object.assign([...property.values], parts).filter((item) => item !== null) };
  }
  const target = { op: "set", element: element.globalId };
  if (path.length === 1) return { ...target, attribute: path[0], ...values };
  const [set, name, ...members] = path;
  const nested = members.reduceRight((inner, member) => ({ properties: { [member]: inner } }), values);
  return { ...target, set, property: name, ...nested };
}
