// Turns a value into the text that a person reads, and a typed text into a value.

const SIGNIFICANT_DIGITS = 6;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
// In English this is a thousand and more, and in German it is one and a bit.
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

export const PART_NAMES = { lower: "lower bound", upper: "upper bound", setPoint: "set point" };

/** A number for reading. No digit before the decimal point is lost, and other values stay as they are. */
export function rounded(value) {
  if (typeof value !== "number") return value;
  return Math.abs(value) >= 10 ** SIGNIFICANT_DIGITS
    ? Math.round(value)
    : Number(value.toPrecision(SIGNIFICANT_DIGITS));
}

export function textOf(value) {
  if (value === null || value === undefined) return "";
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (Array.isArray(value)) return value.map(textOf).filter(Boolean).join(", ");
  // What JSON has no number for is {integer: "digits"} or {real: "NaN"}.
  return String(typeof value === "object" ? (value.integer ?? value.real) : rounded(value));
}

/** `0.24 W/(m²·K)`, or `empty`. A person's own number is shown `exactly`. */
export function withUnit(value, unit, { exactly = false } = {}) {
  const text = exactly && typeof value === "number" ? String(value) : textOf(value);
  return text ? [text, unit].filter(Boolean).join(" ") : "empty";
}

/** A text that is no value of its field. It stays in the field, and `reason` says what to write. */
export class Mistyped {
  constructor(text, reason) {
    Object.assign(this, { text, reason });
  }
}

/** The value of a text in a field of this `input`, null if it is empty, or a Mistyped. */
export function valueOf(text, input) {
  if (input === "text") return text === "" ? null : text;
  const compact = text.replace(/\s/g, "").replace("−", "-");
  if (!compact) return null;
  const pointed = compact.replace(",", ".");
  if (AMBIGUOUS.test(compact)) {
    const [whole, fraction] = [compact.replace(",", ""), Number(pointed)];
    return new Mistyped(text, `That can be read in two ways. Write ${whole} or ${fraction}.`);
  }
  const number = NUMBER.test(pointed) ? Number(pointed) : NaN;
  if (!Number.isFinite(number)) return new Mistyped(text, "Write a number, such as 2.5 or 2,5, without a unit.");
  if (input !== "integer" || Number.isSafeInteger(number)) return number;
  if (/^[+-]?\d+$/.test(compact)) return { integer: String(BigInt(compact)) };
  return new Mistyped(text, "Write a whole number.");
}
