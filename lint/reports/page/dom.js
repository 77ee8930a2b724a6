// Builds the page's nodes. A string always becomes a text node, so a model's text is never read as markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

/** An element. Children that are false, null or empty are left out. */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A button that gives way to the nodes that `make` returns, and hands them the keyboard's focus. */
export function reveal(text, make) {
  const button = html("button", { type: "button", class: "link" }, text);
  button.onclick = () => {
    const revealed = html("div", { tabindex: -1 }, make());
    button.replaceWith(revealed);
    revealed.focus();
  };
  return button;
}

/** Appends the first `size` of `items` to `parent`, and a button that adds as many again. */
export function paginate(parent, items, size, make) {
  const button = html("button", { type: "button", class: "more" });
  let count = 0;
  function addPage() {
    const page = items.slice(count, count + size).map(make);
    count += page.length;
    button.before(...page);
    const left = items.length - count;
    button.textContent = `Show ${Math.min(size, left)} more` + (left > size ? ` of ${digits(left)}` : "");
    if (!left) button.remove();
    return page[0];
  }
  button.onclick = () => {
    const first = addPage();
    const target = first.querySelector(":scope > summary") ?? first;
    if (target === first) first.tabIndex = -1;
    target.focus();
  };
  parent.append(button);
  addPage();
  return parent;
}

/** A `details` element, which `addContent` fills when it is first opened, or at once if it is `ready`. */
export function lazyDetails(kind, summary, addContent, { open = false, ready = open } = {}) {
  const details = html("details", { class: kind }, html("summary", {}, summary));
  details.open = open;
  if (ready) addContent(details);
  else details.addEventListener("toggle", () => addContent(details), { once: true });
  return details;
}

/** A Map from each key to the items that have it, in the order in which the keys first appear. */
export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export const digits = (count) => count.toLocaleString("en");
export const counted = (count, noun) => `${digits(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Text in the form in which it is searched: without case or accents. */
export const searchable = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();

/** A rule's text, in which backticks mark code. */
export const prose = (text) => text.split("`").map((piece, place) => (place % 2 ? html("code", {}, piece) : piece));
