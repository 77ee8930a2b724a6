// Searches, filters and groups the findings. Only a page of each list is made, however many there are.

const GROUPS_A_PAGE = 50;
const CARDS_A_PAGE = 20;
const STOREYS_NAMED = 3;
// So few cards leave every heading on the first screen.
const CARDS_LAID_OPEN = 2;

const form = document.getElementById("controls");
const controls = form.elements;
const list = document.getElementById("list");
const clearButton = document.getElementById("clear");
const foldButton = document.getElementById("fold");
const filtersButton = document.getElementById("filters");

const heading = (title, detail) => [html("h2", {}, title), detail && html("span", { class: "detail" }, detail)];
const perSeverity = (members) => SEVERITIES.map((_, rank) => members.filter((each) => each.rank === rank).length);
const gravestFirst = ({ counts: a }, { counts: b }) => b[0] - a[0] || b[1] - a[1] || b[2] - a[2];

/** The storeys of these findings' elements, the fullest first. Each has its `elements`, once. */
function storeysOf(members) {
  const lists = groupBy(new Set(members.map((finding) => finding.affected)), (list) => list.file);
  const storeys = [...lists].flatMap(([file, ofOneFile]) => {
    const elements = new Set();
    for (const list of ofOneFile) for (const element of list.elements) elements.add(element);
    return [...groupBy(elements, (each) => each.storey)].map(([name, elements]) => ({ file, name, elements }));
  });
  return storeys.sort((a, b) => !a.name - !b.name || b.elements.length - a.elements.length);
}

/** `On 12 elements: 8 in 'Ground floor', 4 in 'Roof'`. A single element is named, and several files are counted. */
function extentOf(storeys, members) {
  const count = storeys.reduce((sum, storey) => sum + storey.elements.length, 0);
  const own = new Set(members.map((finding) => finding.file));
  const where = files.size > 1 && (own.size > 1 ? counted(own.size, "file") : members[0].file);
  let elements = count > 0 && `On ${counted(count, "element")}`;
  if (count === 1) {
    const [{ id, type, name, storey }] = storeys[0].elements;
    elements = `On ${type} ${name ? `'${name}'` : `#${id}`}${storey ? ` in '${storey}'` : ""}`;
  } else if (storeys.length === 1 && storeys[0].name) {
    elements += ` in '${storeys[0].name}'`;
  } else if (own.size === 1 && storeys[0]?.name) {
    const named = storeys.slice(0, STOREYS_NAMED).filter((storey) => storey.name);
    const rest = named.reduce((left, storey) => left - storey.elements.length, count);
    const shares = named.map((storey) => `${digits(storey.elements.length)} in '${storey.name}'`);
    elements += `: ${[...shares, rest && `${digits(rest)} elsewhere`].filter(Boolean).join(", ")}`;
  }
  return [elements, where].filter(Boolean).join(" · ");
}

function storeyList({ file, name, elements }) {
  const about = [counted(elements.length, "element"), files.size > 1 && file].filter(Boolean).join(" · ");
  const summary = [html("bdi", {}, name ?? "In no storey"), " · ", html("span", { class: "type" }, about)];
  return lazyDetails("storey", summary, (details) => details.append(rows(elements, (each) => identity(each))));
}

/** Each way to group gives the groups in order. Only those that are shown are asked for their `parts`. */
const GROUPINGS = {
  problem: (shown) =>
    [...groupBy(shown, (finding) => finding.problem)].map(([problem, members]) => ({
      counts: perSeverity(members),
      parts() {
        const storeys = storeysOf(members);
        const several = storeys.length > 1 || storeys[0]?.elements.length > 1;
        const intro = () => [
          several && paginate(html("div"), storeys, CARDS_A_PAGE, storeyList),
          aboutRule(members[0].rule),
        ];
        const { headline, advice, menders } = problem;
        const title = [...heading(headline, extentOf(storeys, members)), remedy(advice, menders)];
        return { title, members, intro };
      },
    })),
  element(shown) {
    const groups = new Map();
    for (const [{ file, elements }, members] of groupBy(shown, (finding) => finding.affected)) {
      const counts = perSeverity(members);
      for (const element of elements.length ? elements : [null]) {
        const key = element && `${element.id} ${file}`;
        if (!groups.has(key)) groups.set(key, elementGroup(element, file));
        groups.get(key).lists.push(members);
        counts.forEach((count, rank) => (groups.get(key).counts[rank] += count));
      }
    }
    return [...groups.values()].sort(gravestFirst);
  },
  file: (shown) =>
    [...groupBy(shown, (finding) => finding.file)]
      .map(([file, members]) => ({
        counts: perSeverity(members),
        parts: () => ({ title: heading(file || "Unnamed file"), members }),
      }))
      .sort(gravestFirst),
};

function elementGroup(element, file) {
  const lists = [];
  function parts() {
    const about = element && [...identity({ ...element, name: null }, element.storey), files.size > 1 && file];
    const title = element
      ? heading(element.name || element.type, about)
      : heading("Not on an element", "Shared data, or the file as a whole");
    return { title, members: lists.flat().sort((a, b) => a.rank - b.rank) };
  }
  return { counts: [0, 0, 0], lists, parts };
}

function matching() {
  const severities = new Set(new FormData(form).getAll("severity"));
  const [rule, file] = [controls.rule.value, controls.file.value];
  // Words may come in any order, "a phrase" is kept whole, and #12 does not find #120.
  const words = (searchable(controls.search.value).match(/"[^"]+"|[^\s"]+/g) ?? []).map((word) =>
    /^#\d+$/.test(word) ? `${word} ` : word.replaceAll('"', ""),
  );
  const tests = words.map(containing);
  return findings.filter(
    (finding) =>
      severities.has(finding.severity) &&
      (!rule || finding.rule === rule) &&
      (!file || finding.file === file) &&
      tests.every((test) => test(finding)),
  );
}

function addCards(parent, members, underProblem) {
  paginate(parent, withEquals(members), CARDS_A_PAGE, (equal) => card(equal, { underProblem }));
}

function section({ counts, parts }, state) {
  const { title, members, intro } = parts();
  const badge = (severity, count) => html("span", { class: `badge ${severity}` }, counted(count, severity));
  const badges = SEVERITIES.map((severity, rank) => counts[rank] > 0 && badge(severity, counts[rank]));
  const summary = [html("div", { class: "title" }, title), html("div", { class: "badges" }, badges)];
  function addContent(details) {
    if (intro) details.append(html("div", { class: "intro" }, intro()));
    addCards(details, members, Boolean(intro));
  }
  const details = lazyDetails(`group ${SEVERITIES[counts.findIndex(Boolean)]}`, summary, addContent, state);
  details.ontoggle = nameFoldButton;
  return details;
}

function show() {
  const shown = matching();
  const by = controls.group.value;
  const filtered = shown.length < findings.length;
  const problems = counted(new Set(shown.map((finding) => finding.problem)).size, "problem");
  document.getElementById("status").textContent =
    `${problems}, ${filtered ? `${digits(shown.length)} of ` : ""}${counted(findings.length, "finding")}`;
  clearButton.hidden = !filtered;
  list.replaceChildren();
  if (!shown.length) {
    list.append(html("p", { class: "empty" }, "No finding matches the search and the filters."));
  } else if (by === "none") {
    addCards(list, shown, false);
  } else {
    // The page starts as an overview of closed groups. The few results of a search are laid open.
    const groups = GROUPINGS[by](shown);
    const cards = groups.reduce((sum, { counts }) => sum + counts[0] + counts[1] + counts[2], 0);
    const open = groups.length === 1 || cards <= (filtered ? CARDS_A_PAGE : CARDS_LAID_OPEN);
    // A small report is made whole, so that the browser's own search finds all of it.
    paginate(list, groups, GROUPS_A_PAGE, (group) => section(group, { open, ready: open || cards <= CARDS_A_PAGE }));
  }
  nameFoldButton();
}

function nameFoldButton() {
  foldButton.hidden = !list.querySelector(".group");
  foldButton.textContent = list.querySelector(".group[open]") ? "Close all" : "Open all";
}

function foldAll() {
  const open = !list.querySelector(".group[open]");
  for (const group of list.querySelectorAll(".group")) group.open = open;
}

function clearFilters() {
  const by = controls.group.value;
  form.reset();
  controls.group.value = by;
  show();
  controls.search.focus();
}

/** Moves the focus to the next or the previous heading or finding that is in view. */
function step(direction) {
  const stops = [...list.querySelectorAll(".group > summary, :is(#list, .group[open]) > :is(.finding, .more)")];
  const here = stops.findLastIndex((stop) => stop.contains(document.activeElement));
  stops[clamp(here + direction, 0, stops.length - 1)]?.focus();
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input[type=search], select")) return;
  const action = { "/": () => controls.search.select(), j: () => step(1), k: () => step(-1) }[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

function start() {
  const names = new Set(findings.map((finding) => finding.rule));
  for (const name of [...names].sort()) controls.rule.add(new Option(name, name));
  for (const file of [...files].sort()) controls.file.add(new Option(file, file));
  if (files.size === 1) {
    controls.file.hidden = true;
    form.querySelector("[value=file]").parentElement.remove();
  }
  form.oninput = show;
  form.onsubmit = (event) => {
    event.preventDefault();
    step(1);
  };
  clearButton.onclick = clearFilters;
  foldButton.onclick = foldAll;
  filtersButton.onclick = () => filtersButton.setAttribute("aria-expanded", form.classList.toggle("expanded"));
  document.onkeydown = onKey;
  document.getElementById("findings").hidden = false;
  show();
}

if (findings.length) start();
