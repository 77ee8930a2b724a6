// Turns an element's property sets into names and texts with units.

/** A Map of set name → property name → `{text, inherited}`. An element overrides its type property by property. */
function propertiesOf(model, element) {
  const sets = new Map();
  for (const owner of [model.typeOf(element), element]) {
    for (const set of model.setsOf(owner)) {
      const setName = set.name || set.type;
      if (!sets.has(setName)) sets.set(setName, new Map());
      const inherited = owner !== element;
      for (const [name, text] of rowsOf(model, set)) sets.get(setName).set(name, { text, inherited });
    }
  }
  return sets;
}

const IDENTITY = ["type", "globalId", "ifcGuid", "expressId", "name", "description"];

function rowsOf(model, set) {
  const membersOf = (holder) => model.all(holder.hasProperties ?? holder.quantities ?? holder.hasQuantities);
  if (!membersOf(set).length) {
    // A predefined set, such as IfcDoorLiningProperties, has its values as attributes.
    return Object.entries(set)
      .filter(([key, value]) => !IDENTITY.includes(key) && typeof value !== "object")
      .map(([key, value]) => [key, textOf(value)]);
  }
  // A complex property or quantity has members of its own. Each is opened once, as a faulty one can hold itself.
  const rows = [];
  const opened = new Set();
  const pending = membersOf(set).map((member) => [member.name, member]);
  for (const [name, property] of pending) {
    if (!property.type.includes("Complex")) {
      rows.push([name, describe(model, property)]);
    } else if (!opened.has(property)) {
      opened.add(property);
      for (const member of membersOf(property)) pending.push([`${name} › ${member.name}`, member]);
    }
  }
  return rows;
}

/** The value of a property or a quantity of any kind. */
function describe(model, property) {
  const show = (typed, unit = property.unit) =>
    typed ? `${textOf(typed.value ?? typed)} ${unitOf(model, unit, typed.type)}`.trim() : "";
  const list = (values) => [values ?? []].flat();

  switch (property.type) {
    case "IfcPropertySingleValue":
      return show(property.nominalValue);
    case "IfcPropertyListValue":
      return list(property.listValues).map((value) => show(value)).join(", ");
    case "IfcPropertyEnumeratedValue": {
      const unit = model.get(property.enumerationReference)?.unit;
      return list(property.enumerationValues).map((value) => show(value, unit)).join(", ");
    }
    case "IfcPropertyBoundedValue": {
      const [lower, upper] = [show(property.lowerBoundValue), show(property.upperBoundValue)];
      const range = lower && upper ? `${lower} to ${upper}` : (lower && `≥ ${lower}`) || (upper && `≤ ${upper}`);
      return [range, property.setPointValue && `set point ${show(property.setPointValue)}`].filter(Boolean).join(", ");
    }
    case "IfcPropertyTableValue": {
      const { definingValues, definingUnit, definedValues, definedUnit } = property;
      const row = (value, index) => `${show(value, definingUnit)} → ${show(definedValues?.[index], definedUnit)}`;
      return list(definingValues).map(row).join("\n");
    }
    case "IfcPropertyReferenceValue": {
      const target = model.get(property.propertyReference);
      return target?.name ?? target?.type ?? "";
    }
    default: {
      // IfcQuantityArea has an areaValue, IfcQuantityLength a lengthValue, and so on.
      const kind = property.type.replace("IfcQuantity", "");
      return show({ type: `Ifc${kind}Measure`, value: property[`${kind.toLowerCase()}Value`] ?? "" });
    }
  }
}

function textOf(value) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") return String(Math.abs(value) >= 1e6 ? Math.round(value) : +value.toPrecision(7));
  // An integer that JavaScript cannot hold is `{integer: "digits"}`.
  return typeof value === "object" ? (value.integer ?? JSON.stringify(value)) : value;
}

// IfcAreaMeasure is in the project's AREAUNIT, and so on. These few are named differently.
const UNIT_TYPES = {
  WEIGHT: "MASS", THERMALCONDUCTIVITY: "THERMALCONDUCTANCE", SECTIONALAREAINTEGRAL: "SECTIONAREAINTEGRAL",
};
const SYMBOLS = {
  GIGA: "G", MEGA: "M", KILO: "k", HECTO: "h", DECI: "d", CENTI: "c", MILLI: "m", MICRO: "µ", NANO: "n",
  METRE: "m", SQUARE_METRE: "m²", CUBIC_METRE: "m³", GRAM: "g", SECOND: "s", HERTZ: "Hz", RADIAN: "rad",
  NEWTON: "N", PASCAL: "Pa", JOULE: "J", WATT: "W", VOLT: "V", AMPERE: "A", OHM: "Ω", KELVIN: "K",
  DEGREE_CELSIUS: "°C", LUMEN: "lm", LUX: "lx", CANDELA: "cd",
};

/** The symbol of a value's own unit, or else of the project's unit for its measure type. */
function unitOf(model, own, measure = "") {
  const kind = /^Ifc(?:Positive|NonNegative)?(\w+)Measure$/.exec(measure)?.[1].toUpperCase();
  const matches = (unit) =>
    kind === "MONETARY" ? unit.type === "IfcMonetaryUnit" : unit.unitType === `${UNIT_TYPES[kind] ?? kind}UNIT`;
  const unit = model.get(own) ?? model.all(model.get(model.project?.unitsInContext)?.units).find(matches);
  if (unit?.type !== "IfcDerivedUnit") return symbolOf(unit);

  const factors = model.all(unit.elements).sort((a, b) => b.exponent - a.exponent);
  return factors.map((factor) => power(symbolOf(model.get(factor.unit)), factor.exponent)).join("·");
}

function symbolOf(unit) {
  if (unit?.type !== "IfcSIUnit") return String(unit?.currency ?? unit?.name ?? "");
  return [unit.prefix, unit.name].map((word) => SYMBOLS[word] ?? String(word ?? "").toLowerCase()).join("");
}

function power(symbol, exponent) {
  const [, base, inner] = /^(.*?)([²³]?)$/s.exec(symbol);
  const total = String(exponent * ({ "²": 2, "³": 3 }[inner] ?? 1));
  return total === "1" ? base : base + total.replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻");
}
