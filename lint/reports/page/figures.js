// Draws the figure of a finding: a bounded value's interval, a table's curve or a constraint's tree.

import { counted, digits, html, svg } from "./dom.js";

// A drawing is as wide as a phone, so that its text is about the same size on every screen.
const WIDTH = 340;
const MOST_DOTS = 60;
const MOST_NODES = 100;
const DEEPEST = 8;

const isNumber = Number.isFinite;
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const extent = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];

export function amount(value, unit, precision = 12) {
  const rounded = Number(value.toPrecision(precision));
  const text = Math.abs(rounded) >= 1e12 ? rounded.toExponential() : String(rounded);
  return unit ? `${text} ${unit}` : text;
}

/** The function that spreads `values` between the coordinates `from` and `to`. */
function scale(values, from, to, logarithmic = false) {
  // Halves, because the difference of two finite numbers can overflow.
  const measure = logarithmic ? Math.log : (value) => value / 2;
  const [low, high] = extent(values).map(measure);
  return (value) => from + (to - from) * (high > low ? (measure(value) - low) / (high - low) : 0.5);
}

const line = (kind, x1, y1, x2, y2) => svg("line", { class: kind, x1, y1, x2, y2 });
const label = (kind, x, y, text, anchor = "middle") => svg("text", { class: kind, x, y, "text-anchor": anchor }, text);

function drawing(kind, height, description, shapes, caption) {
  const picture = svg("svg", { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": description }, shapes);
  return html("figure", { class: kind }, picture, caption && html("figcaption", {}, caption));
}

function drawInterval({ lower, upper, setPoint, unit }) {
  const values = [lower, upper, setPoint].filter(isNumber);
  if (!values.length) return null;
  const [hasLower, hasUpper, hasSetPoint] = [lower, upper, setPoint].map(isNumber);
  const reversed = hasLower && hasUpper && lower > upper;
  const outside = hasSetPoint && !reversed && ((hasLower && setPoint < lower) || (hasUpper && setPoint > upper));
  const x = scale(values, hasLower ? 64 : 130, WIDTH - (hasUpper ? 64 : 130));
  const y = hasSetPoint ? 42 : 16;
  const ends = [
    { name: "lower bound", value: lower, x: hasLower ? x(lower) : 14, edge: 4 },
    { name: "upper bound", value: upper, x: hasUpper ? x(upper) : WIDTH - 14, edge: WIDTH - 4 },
  ];
  const [left, right] = reversed ? [ends[1], ends[0]] : ends;
  const tone = reversed ? "bad" : "good";
  const shapes = [
    line("axis", 4, y, WIDTH - 4, y),
    svg("rect", { class: `band ${tone}`, x: left.x, y: y - 7, width: right.x - left.x, height: 14 }),
  ];
  // The labels of ends that are close together move apart, and a leader joins each to its end.
  const reach = Math.max((right.x - left.x) / 2, 56);
  const middle = clamp((left.x + right.x) / 2, 112, WIDTH - 112);
  for (const [end, side] of [[left, -1], [right, 1]]) {
    const at = clamp(middle + side * reach, 56, WIDTH - 56);
    if (isNumber(end.value)) {
      shapes.push(line(`end ${tone}`, end.x, y - 12, end.x, y + 12), line("axis", end.x, y + 12, at, y + 18));
      shapes.push(label("value", at, y + 31, amount(end.value, unit)), label("name", at, y + 45, end.name));
    } else {
      shapes.push(svg("path", { class: "band open", d: `M${end.x},${y - 12}L${end.edge},${y}L${end.x},${y + 12}Z` }));
      shapes.push(label("name", end.edge, y + 31, `no ${end.name}`, side < 0 ? "start" : "end"));
    }
  }
  if (hasSetPoint) {
    const kind = outside ? "set-point bad" : "set-point";
    shapes.push(line(kind, x(setPoint), y - 20, x(setPoint), y));
    shapes.push(svg("circle", { class: kind, cx: x(setPoint), cy: y, r: 5 }));
    shapes.push(label("value", clamp(x(setPoint), 90, WIDTH - 90), y - 26, `set point ${amount(setPoint, unit)}`));
  }
  const words = ends.map(({ name, value }) => (isNumber(value) ? `${name} ${amount(value, unit)}` : `no ${name}`));
  if (hasSetPoint) words.push(`set point ${amount(setPoint, unit)}`);
  const caption =
    (reversed && "The bounds are reversed, so no value fits.") || (outside && "The set point lies outside the bounds.");
  return drawing("interval", y + 50, words.join(", "), shapes, caption);
}

/** The values to label on an axis: the two ends, and between them each that has `room` for its label. */
function ticks(values, place, room) {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const last = sorted.at(-1);
  const apart = (a, b) => Math.abs(place(a) - place(b)) >= room;
  const kept = [sorted[0]];
  for (const value of sorted.slice(1)) {
    if (value === last || (apart(value, kept.at(-1)) && apart(value, last))) kept.push(value);
  }
  return kept;
}

function drawCurve({ x: keys, y: values, xUnit, yUnit, interpolation }) {
  const points = keys.map((key, row) => [key, values[row]]).filter((point) => point.every(isNumber));
  if (!points.length) return null;
  const [xs, ys] = [points.map(([key]) => key), points.map(([, value]) => value)];
  const positive = (numbers) => numbers.every((number) => number > 0);
  const logX = interpolation === "LOG_LOG" && positive(xs);
  const logY = ["LOG_LINEAR", "LOG_LOG"].includes(interpolation) && positive(ys);
  const [left, right, top, bottom] = [52, WIDTH - 8, 20, 130];
  const x = scale(xs, left + 12, right - 18, logX);
  const y = scale(ys, bottom - 10, top + 8, logY);
  const title = (unit, logarithmic) => [unit, logarithmic && "log scale"].filter(Boolean).join(", ");
  const shapes = [
    line("axis", left, bottom, right, bottom),
    line("axis", left, top, left, bottom),
    label("name", 4, 11, title(yUnit, logY), "start"),
    label("name", right, bottom + 31, title(xUnit, logX), "end"),
  ];
  for (const value of ticks(ys, y, 22)) {
    shapes.push(line("grid", left, y(value), right, y(value)));
    shapes.push(label("name", left - 5, y(value) + 4, amount(value, "", 4), "end"));
  }
  for (const key of ticks(xs, x, 42)) {
    shapes.push(line("axis", x(key), bottom, x(key), bottom + 4));
    shapes.push(label("name", x(key), bottom + 16, amount(key, "", 5)));
  }
  // The line follows the order of the rows, so that a row out of order shows as a step back.
  const path = points.map(([key, value]) => `${x(key).toFixed(1)},${y(value).toFixed(1)}`).join(" ");
  const interpolated = ["LINEAR", "LOG_LINEAR", "LOG_LOG"].includes(interpolation);
  shapes.push(svg("polyline", { class: interpolated ? "plot" : "plot loose", points: path }));
  const uses = new Map();
  for (const key of xs) uses.set(key, (uses.get(key) ?? 0) + 1);
  const repeated = points.filter(([key]) => uses.get(key) > 1);
  for (const [key, value] of points.length > MOST_DOTS ? repeated.slice(0, MOST_DOTS) : points) {
    const dot = { class: uses.get(key) > 1 ? "dot bad" : "dot", cx: x(key), cy: y(value), r: 4 };
    shapes.push(svg("circle", dot, svg("title", {}, `${amount(key, xUnit)} → ${amount(value, yUnit)}`)));
  }
  const rows = Math.max(keys.length, values.length);
  const caption = [
    points.length < rows && `${digits(points.length)} of ${counted(rows, "row")} can be drawn.`,
    repeated.length && "Red points share their defining value.",
  ];
  const range = (numbers, unit) => extent(numbers).map((number) => amount(number, unit)).join(" to ");
  const description = `curve of ${counted(points.length, "point")}: ${range(ys, yUnit)} over ${range(xs, xUnit)}`;
  return drawing("curve", bottom + 36, description, shapes, caption.filter(Boolean).join(" "));
}

const SIGNS = new Map([["pass", "✓"], ["fail", "✕"], ["unknown", "?"]]);

function drawTree({ nodes }) {
  // A node can be shared, even with its own descendants. Its branches are drawn only where it first appears.
  const seen = new Set();
  let drawn = 0;

  function branches(indices, depth) {
    const list = html("ul");
    for (const [place, index] of indices.entries()) {
      if (!nodes[index] || drawn >= MOST_NODES || depth > DEEPEST) {
        list.append(html("li", { class: "cut" }, `${digits(indices.length - place)} more, not shown`));
        break;
      }
      list.append(branch(index, depth));
    }
    return list;
  }

  function branch(index, depth) {
    const { label: name, operator, outcome, reason, children } = nodes[index];
    const repeat = seen.has(index) && children?.length > 0;
    const known = SIGNS.has(outcome) ? outcome : "unknown";
    seen.add(index);
    drawn += 1;
    const sign = html("span", { class: `outcome ${known}`, role: "img", "aria-label": known }, SIGNS.get(known));
    const words = html(
      "div",
      {},
      html("b", {}, name),
      operator && [" ", html("span", { class: "operator" }, operator)],
      (repeat || reason) && [" ", html("span", { class: "reason" }, repeat ? "as above" : reason)],
    );
    const below = !repeat && children?.length > 0 && branches(children, depth + 1);
    return html("li", {}, html("div", { class: "node" }, sign, words), below);
  }

  return nodes.length ? html("figure", { class: "tree" }, branches([0], 0)) : null;
}

const FIGURES = new Map([["interval", drawInterval], ["curve", drawCurve], ["tree", drawTree]]);

export function drawFigure(figure) {
  try {
    return FIGURES.get(figure?.kind)?.(figure) ?? null;
  } catch (error) {
    // A plugin's rule may give any data. Its finding is still worth showing.
    console.warn("A figure could not be drawn.", error);
    return null;
  }
}
