// Reads an ifcJSON document and follows its relationships. This file and properties.js use no DOM.

/** The document in a Blob: JSON or NDJSON, gzipped or not. */
async function readDocument(blob) {
  const [first, second] = new Uint8Array(await blob.slice(0, 2).arrayBuffer());
  const gzipped = first === 0x1f && second === 0x8b;
  const text = await new Response(gzipped ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob).text();
  if (!/^\s*\{/.test(text)) throw new Error("it is not ifcJSON; make that with `ifcj convert`");

  // In NDJSON, the first line is a whole object: the envelope. Each line after it is an instance.
  const lines = /^[^\n]*\}\s*\n\{/.test(text) ? text.trim().split("\n") : [text];
  const [envelope, ...data] = lines.map((line) => JSON.parse(line));
  if (envelope.type !== "ifcJSON") throw new Error("it is JSON, but not ifcJSON");
  return { data, ...envelope };
}

/** The GlobalId that BIM tools show: the UUID in `globalId`, as 22 digits of base 64. */
function ifcGuidOf({ ifcGuid, globalId }) {
  const digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
  const bits = BigInt(`0x${globalId.replaceAll("-", "")}`).toString(2).padStart(132, "0");
  return ifcGuid ?? bits.replace(/.{6}/g, (six) => digits[parseInt(six, 2)]);
}

// The relationships that make the tree: the key of the parent, and the key of its children.
const PARENTHOOD = new Map([
  ["IfcRelAggregates", ["relatingObject", "relatedObjects"]],
  ["IfcRelNests", ["relatingObject", "relatedObjects"]],
  ["IfcRelContainedInSpatialStructure", ["relatingStructure", "relatedElements"]],
  ["IfcRelVoidsElement", ["relatingBuildingElement", "relatedOpeningElement"]],
  ["IfcRelProjectsElement", ["relatingElement", "relatedFeatureElement"]],
  ["IfcRelAdheresToElement", ["relatingElement", "relatedSurfaceFeatures"]],
  ["IfcRelConnectsPortToElement", ["relatedElement", "relatingPort"]],
  ["IfcRelDeclares", ["relatingContext", "relatedDefinitions"]],
]);

/** An index of a document. It reads relationships and not inverse attributes, so every layout works. */
class Model {
  #byId = new Map();
  #children = new Map();
  #sets = new Map();
  #types = new Map();

  constructor({ data }) {
    for (const object of data) if (object.globalId) this.#byId.set(object.globalId, object);

    const add = (map, key, values) => {
      if (!map.has(key)) map.set(key, new Set());
      for (const value of values) map.get(key).add(value);
    };
    for (const object of data) {
      if (PARENTHOOD.has(object.type)) {
        const [parent, children] = PARENTHOOD.get(object.type).map((key) => this.all(object[key]));
        if (parent.length) add(this.#children, parent[0], children);
      } else if (object.type === "IfcRelDefinesByProperties") {
        // From IFC4 on, one relationship may give several sets, as a typed list.
        const given = object.relatingPropertyDefinition;
        for (const each of this.all(object.relatedObjects)) add(this.#sets, each, this.all(given?.value ?? given));
      } else if (object.type === "IfcRelDefinesByType") {
        for (const each of this.all(object.relatedObjects)) this.#types.set(each, this.get(object.relatingType));
      }
    }

    this.project =
      data.find(({ type }) => type === "IfcProject") ?? data.find(({ type }) => type === "IfcProjectLibrary");
    // A Set's loop also visits what is added on the way, so this walks the whole tree, and ends on a cycle too.
    const inTree = new Set(this.all(this.project));
    for (const object of inTree) for (const child of this.childrenOf(object)) inTree.add(child);
    this.outsideTree = data.filter((each) => !inTree.has(each) && (each.objectPlacement || this.#sets.has(each)));
  }

  /** The object that a value stands for: `{type, ref}` is looked up, and an inline object is itself. */
  get(value) {
    return value?.ref ? this.#byId.get(value.ref) : value;
  }

  /** The objects that a value or a list stands for. What is absent or dangling is left out. */
  all(values) {
    return [values].flat().map((value) => this.get(value)).filter((object) => object?.type);
  }

  childrenOf(object) {
    return [...(this.#children.get(object) ?? [])];
  }

  /** The type object, such as a door's IfcDoorType. */
  typeOf(object) {
    return this.#types.get(object);
  }

  /** The property sets and quantity sets of an object itself, without those of its type. */
  setsOf(object) {
    return [...this.all(object?.hasPropertySets), ...(this.#sets.get(object) ?? [])];
  }
}
