// Searches, filters and groups the findings. Only a page of each list is made, however many there are.

const GROUPS_A_PAGE = 50;
const FINDINGS_A_PAGE = 20;

const form = document.getElementById("controls");
const controls = form.elements;
const list = document.getElementById("list");
const clearButton = document.getElementById("clear");
const foldButton = document.getElementById("fold");
const files = new Set(findings.map((finding) => finding.file));

const heading = (title, detail) => [html("h2", {}, title), detail && html("span", { class: "detail" }, detail)];

/** For each way to group: the groups that a finding is in, each as a key and a subject, and a subject's heading. */
const GROUPINGS = {
  rule: {
    groupsOf: ({ rule }) => [[rule, rule]],
    heading: (name) => heading(name, rules.has(name) && ["Rule: ", ...prose(rules.get(name).summary)]),
  },
  element: {
    groupsOf(finding) {
      const elements = finding.elements.length ? finding.elements : finding.guid ? [finding] : [];
      return elements.length ? elements.map((each) => [`${each.id} ${finding.file}`, each]) : [["", null]];
    },
    heading(element, { file }) {
      if (!element) return heading("Not on an element", "Shared data, or the file as a whole");
      return heading(element.name || element.type, [...identity({ ...element, name: null }), files.size > 1 && file]);
    },
  },
  file: { groupsOf: ({ file }) => [[file, file]], heading: (file) => heading(file || "Unnamed file") },
};

function matching() {
  const severities = new Set(new FormData(form).getAll("severity"));
  const [rule, file] = [controls.rule.value, controls.file.value];
  // Words may come in any order, "a phrase" is kept whole, and #12 does not find #120.
  const words = (folded(controls.search.value).match(/"[^"]+"|[^\s"]+/g) ?? []).map((word) =>
    /^#\d+$/.test(word) ? `${word} ` : word.replaceAll('"', ""),
  );
  return findings.filter(
    (finding) =>
      severities.has(finding.severity) &&
      (!rule || finding.rule === rule) &&
      (!file || finding.file === file) &&
      words.every((word) => searchText(finding).includes(word)),
  );
}

/** The groups, the gravest first and then the largest. */
function grouped(shown, { groupsOf }) {
  const groups = new Map();
  for (const finding of shown) {
    for (const [key, subject] of groupsOf(finding)) {
      if (!groups.has(key)) groups.set(key, { subject, members: [], counts: [0, 0, 0] });
      groups.get(key).members.push(finding);
      groups.get(key).counts[finding.rank] += 1;
    }
  }
  return [...groups.values()].sort(({ counts: a }, { counts: b }) => b[0] - a[0] || b[1] - a[1] || b[2] - a[2]);
}

/** Appends the first `size` of `items` to `parent`, and a button that adds as many again. */
function paginate(parent, items, size, make) {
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
    (first.querySelector("summary") ?? first).focus();
  };
  parent.append(button);
  addPage();
}

function section({ subject, members, counts }, by, open) {
  const badge = (severity, count) => html("span", { class: `badge ${severity}` }, counted(count, severity));
  const badges = SEVERITIES.map((severity, rank) => counts[rank] > 0 && badge(severity, counts[rank]));
  const title = html("div", { class: "title" }, GROUPINGS[by].heading(subject, members[0]));
  const summary = html("summary", {}, title, html("div", { class: "badges" }, badges));
  const details = html("details", { class: "group" }, summary);
  function addMembers() {
    if (!details.open || details.children.length > 1) return;
    const why = by === "rule" && rules.has(subject) ? explanation(rules.get(subject)) : [];
    if (why.length) details.append(html("div", { class: "about" }, why));
    paginate(details, members, FINDINGS_A_PAGE, (finding) => card(finding, { namesRule: by !== "rule" }));
  }
  details.open = open;
  details.ontoggle = () => {
    addMembers();
    nameFoldButton();
  };
  addMembers();
  return details;
}

function show() {
  const shown = matching();
  const by = controls.group.value;
  const filtered = shown.length < findings.length;
  document.getElementById("status").textContent =
    (filtered ? `${digits(shown.length)} of ` : "") + counted(findings.length, "finding");
  clearButton.hidden = !filtered;
  list.replaceChildren();
  if (!shown.length) {
    list.append(html("p", { class: "empty" }, "No finding matches the search and the filters."));
  } else if (by === "none") {
    paginate(list, shown, FINDINGS_A_PAGE, (finding) => card(finding, { namesRule: true }));
  } else {
    // Many findings start as an overview of closed groups, and a few are laid open.
    const groups = grouped(shown, GROUPINGS[by]);
    const cards = groups.reduce((sum, group) => sum + group.members.length, 0);
    const open = groups.length === 1 || cards <= FINDINGS_A_PAGE;
    paginate(list, groups, GROUPS_A_PAGE, (group) => section(group, by, open));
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
  const stops = [...list.querySelectorAll("summary, :is(#list, [open]) > :is(.finding, .more)")];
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
  document.onkeydown = onKey;
  document.getElementById("findings").hidden = false;
  show();
}

if (findings.length) start();
