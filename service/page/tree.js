// The elements by storey and class, as an ARIA tree. Only the rows in view exist, however many elements there are.

import { counted, digits, groupBy, html, searchable } from "../shared/dom.js";
import { clamp } from "../shared/figures.js";
import { titleOf } from "./view.js";

// Rows beyond each edge, so that scrolling shows no gap.
const SPARE_ROWS = 8;
const collator = new Intl.Collator("en", { numeric: true });

const tree = document.getElementById("tree");
const search = document.getElementById("search");
const canvas = tree.appendChild(html("div", { role: "presentation" }));

export class Tree {
  #choose;
  /** A node has a `key`, a `label` and a `parent`, and either `children` or an `element`. */
  #roots = [];
  #leaves = new Map();
  #open = new Set();
  /** The keys of the nodes that the user has closed in the results of a search. */
  #closed = new Set();
  #words = [];
  #rows = [];
  #active = 0;
  #chosen = null;
  #severities = new Map();
  #drawn = new Map();

  /** `choose(id)` is called when the user chooses an element. */
  constructor(choose) {
    this.#choose = choose;
    tree.onscroll = () => this.#draw();
    new ResizeObserver(() => this.#draw()).observe(tree);
    tree.onkeydown = (event) => this.#onKey(event);
    tree.onclick = ({ target }) => {
      const row = target.closest("[role=treeitem]");
      if (row) this.#activate(Number(row.dataset.place));
    };
    search.oninput = () => this.#search();
    search.onkeydown = (event) => {
      if (event.key !== "ArrowDown" && event.key !== "Enter") return;
      event.preventDefault();
      tree.focus();
      this.#moveTo(this.#words.length ? this.#rows.findIndex((row) => row.node.element) : 0);
    };
  }

  /** What is open and what is searched stay, unless it `isNew`. */
  load(view, report, { isNew }) {
    this.#roots = nodesOf(view);
    const leaves = this.#roots.flatMap((root) => root.children).flatMap((group) => group.children);
    this.#leaves = new Map(leaves.map((leaf) => [leaf.element.id, leaf]));
    this.#severities = severitiesOf(report);
    if (isNew) {
      this.#open = new Set(this.#roots.slice(0, 1).map((root) => root.key));
      [search.value, this.#active, this.#chosen] = ["", 0, null];
      this.#search();
    } else {
      this.#list();
    }
  }

  /** Marks an element as the chosen one, and opens the way to it. */
  reveal(id) {
    const leaf = this.#leaves.get(id);
    this.#chosen = id;
    if (leaf) this.#open.add(leaf.parent.key).add(leaf.parent.parent.key);
    this.#list();
    const place = this.#rows.findIndex((row) => row.node === leaf);
    if (place >= 0) this.#moveTo(place);
  }

  /** A hidden tree cannot scroll, so this is for when it comes into view. */
  scrollToActive() {
    this.#moveTo(this.#active);
  }

  #search() {
    this.#words = searchable(search.value).split(/\s+/).filter(Boolean);
    this.#closed.clear();
    this.#active = tree.scrollTop = 0;
    this.#list();
  }

  #isOpen(node) {
    return this.#words.length ? !this.#closed.has(node.key) : this.#open.has(node.key);
  }

  /** Works out the rows of all open nodes that match the search. */
  #list() {
    const words = this.#words;
    const matches = (leaf) => words.every((word) => searchTextOf(leaf).includes(word));
    const matching = (nodes) =>
      nodes.flatMap((node) => {
        if (node.element) return matches(node) ? { node, count: 1 } : [];
        const below = matching(node.children);
        return below.length ? { node, below, count: below.reduce((sum, each) => sum + each.count, 0) } : [];
      });
    const add = (siblings, level) =>
      siblings.forEach((row, place) => {
        this.#rows.push(Object.assign(row, { level, position: place + 1, size: siblings.length }));
        if (row.below && this.#isOpen(row.node)) add(row.below, level + 1);
      });
    const roots = matching(this.#roots);
    this.#rows = [];
    add(roots, 1);
    const count = roots.reduce((sum, root) => sum + root.count, 0);
    document.getElementById("matches").textContent = words.length ? `${counted(count, "element")} found` : "";
    this.#active = clamp(this.#active, 0, Math.max(this.#rows.length - 1, 0));
    this.#drawn.clear();
    canvas.replaceChildren();
    canvas.style.setProperty("--rows", this.#rows.length);
    this.#draw();
  }

  get #rowHeight() {
    return canvas.offsetHeight / this.#rows.length || Infinity;
  }

  #draw() {
    const first = Math.max(Math.floor(tree.scrollTop / this.#rowHeight) - SPARE_ROWS, 0);
    const count = Math.ceil(tree.clientHeight / this.#rowHeight) + 2 * SPARE_ROWS;
    // The active row stays even out of view, because it stands for the focus.
    const wanted = new Set([...Array.from({ length: count }, (_, step) => first + step), this.#active]);
    for (const [place, node] of this.#drawn) {
      if (wanted.has(place)) continue;
      node.remove();
      this.#drawn.delete(place);
    }
    let next = null;
    for (const place of [...wanted].filter((each) => this.#rows[each]).sort((a, b) => b - a)) {
      if (!this.#drawn.has(place)) this.#drawn.set(place, canvas.insertBefore(this.#rowNode(place), next));
      next = this.#drawn.get(place);
      next.classList.toggle("active", place === this.#active);
    }
    if (this.#rows.length) tree.setAttribute("aria-activedescendant", `row-${this.#active}`);
    else tree.removeAttribute("aria-activedescendant");
  }

  #rowNode(place) {
    const { node, count, level, position, size } = this.#rows[place];
    const { element, label } = node;
    const severity = element && this.#severities.get(element.id);
    const state = element ? { "aria-selected": element.id === this.#chosen } : { "aria-expanded": this.#isOpen(node) };
    const standing = { "aria-level": level, "aria-posinset": position, "aria-setsize": size };
    const row = html(
      "div",
      { role: "treeitem", id: `row-${place}`, "data-place": place, title: label, ...standing, ...state },
      html("bdi", {}, label),
      severity && html("span", { class: `dot ${severity}`, role: "img", "aria-label": severity }),
      !element && html("span", { class: "count" }, digits(count)),
    );
    row.style.setProperty("--place", place);
    return row;
  }

  #moveTo(place) {
    this.#active = clamp(place, 0, Math.max(this.#rows.length - 1, 0));
    this.#draw();
    this.#drawn.get(this.#active)?.scrollIntoView({ block: "nearest" });
  }

  #activate(place) {
    const { node } = this.#rows[place];
    this.#active = place;
    if (node.element) return this.#choose(node.element.id);
    const keys = this.#words.length ? this.#closed : this.#open;
    if (!keys.delete(node.key)) keys.add(node.key);
    this.#list();
  }

  #onKey(event) {
    const [rows, here] = [this.#rows, this.#active];
    if (!rows.length || event.ctrlKey || event.metaKey || event.altKey || event.key === "/") return;
    const { node } = rows[here];
    const isOpen = node.children && this.#isOpen(node);
    const page = Math.floor(tree.clientHeight / this.#rowHeight);
    const parent = () => rows.findIndex((row) => row.node === node.parent);
    const action = {
      ArrowDown: () => this.#moveTo(here + 1),
      ArrowUp: () => this.#moveTo(here - 1),
      PageDown: () => this.#moveTo(here + page),
      PageUp: () => this.#moveTo(here - page),
      Home: () => this.#moveTo(0),
      End: () => this.#moveTo(rows.length - 1),
      ArrowRight: () => (isOpen ? this.#moveTo(here + 1) : node.children && this.#activate(here)),
      ArrowLeft: () => (isOpen ? this.#activate(here) : node.parent && this.#moveTo(parent())),
      Enter: () => this.#activate(here),
      " ": () => this.#activate(here),
    }[event.key];
    if (!action && event.key.length > 1) return;
    event.preventDefault();
    if (action) action();
    else this.#moveToInitial(event.key.toLowerCase());
  }

  #moveToInitial(letter) {
    const fits = (row) => row.node.label[0].toLowerCase() === letter;
    const later = this.#rows.findIndex((row, place) => place > this.#active && fits(row));
    const place = later >= 0 ? later : this.#rows.findIndex(fits);
    if (place >= 0) this.#moveTo(place);
  }
}

function searchTextOf(leaf) {
  const { id, type, name, ifcGuid, space } = leaf.element;
  return (leaf.searchText ??= searchable([`#${id}`, type, name, ifcGuid, space, leaf.parent.parent.label].join(" ")));
}

/** The storeys from the lowest up, then what is in none, then the types. */
function nodesOf(view) {
  const storeys = view.elements.filter((element) => element.type === "IfcBuildingStorey");
  const hasBuildings = new Set(storeys.map((storey) => storey.building)).size > 1;
  const labelOf = ({ type, name, building, storey, isType }) => {
    const own = type === "IfcBuildingStorey" ? name : storey;
    if (!own) return isType ? "Types" : "In no storey";
    return hasBuildings && building ? `${building} › ${own}` : own;
  };
  const elevation = (storey) => Number(view.attributesOf(storey).find((each) => each.name === "Elevation")?.value) || 0;
  storeys.sort((a, b) => collator.compare(a.building ?? "", b.building ?? "") || elevation(a) - elevation(b));
  const order = [...storeys.filter((storey) => storey.name).map(labelOf), "In no storey", "Types"];
  const byLabel = (a, b) => collator.compare(a.label, b.label);

  const roots = [...groupBy(view.elements, labelOf)].map(([label, members]) => {
    const root = { key: label, label };
    root.children = [...groupBy(members, (element) => element.type)].map(([type, elements]) => {
      const parent = { key: `${label}\n${type}`, label: type, parent: root };
      parent.children = elements.map((element) => ({ label: titleOf(element), element, parent })).sort(byLabel);
      return parent;
    });
    root.children.sort(byLabel);
    return root;
  });
  return roots.sort((a, b) => order.indexOf(a.label) - order.indexOf(b.label));
}

/** The gravest severity of each element that has an error or a warning. The problems come gravest first. */
function severitiesOf({ problems }) {
  const severities = new Map();
  for (const { severity, findings } of problems.filter((problem) => problem.severity !== "note")) {
    for (const ids of new Set(findings.map((finding) => finding.elementIds))) {
      for (const id of ids) if (!severities.has(id)) severities.set(id, severity);
    }
  }
  return severities;
}
