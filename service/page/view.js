// Unpacks what page_view.py says of a model. Elements go by their #numbers, which edits and fixes keep.

const NAME = { name: "Name", kind: "single", input: "text" };

export class View {
  #byId;
  #sets;
  #properties;

  constructor({ elements, sets, properties, elementLists, hasSetPoints, ...report }) {
    Object.assign(this, { elements, hasSetPoints, report });
    [this.#sets, this.#properties] = [sets, properties];
    this.#byId = new Map(elements.map((element) => [element.id, element]));
    for (const problem of report.problems) {
      for (const finding of problem.findings) finding.elementIds = elementLists[finding.list];
    }
  }

  element(id) {
    return this.#byId.get(id);
  }

  attributesOf(element) {
    return [{ ...NAME, value: element.name ?? null }, ...element.attributes.map((place) => this.#properties[place])];
  }

  setsOf(element) {
    return element.sets.map((place) => this.unpackSet(this.#sets[place]));
  }

  /** `inherited` has the names of the properties that come from the element's type. */
  unpackSet([name, places, inherited]) {
    return { name, inherited, properties: places.map((place) => this.#properties[place]) };
  }
}

export const titleOf = (element) => element.name || `Unnamed ${element.type}`;

/** The findings of a report that concern one element, each with its problem. */
export function findingsOn(id, report) {
  const known = new Map();
  const has = (ids) => known.get(ids) ?? known.set(ids, ids.includes(id)).get(ids);
  return report.problems.flatMap((problem) =>
    problem.findings.filter((finding) => has(finding.elementIds)).map((finding) => ({ problem, finding })),
  );
}

/** The path of the field that a finding on this element names: [attribute], or [set, property, member…]. */
export function pathOf(finding, id) {
  if (finding.expressId === id) return finding.attribute ? [finding.attribute] : null;
  // A predefined set, such as a door's lining, has its values as attributes.
  if (!finding.sets) return finding.attribute ? [finding.name ?? finding.type, finding.attribute] : null;
  return [...finding.sets.map((set) => set.name).reverse(), finding.name];
}
