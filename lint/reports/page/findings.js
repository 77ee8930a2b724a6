// Unpacks the findings that html.py packed, and shows equal ones as one card.

const SEVERITIES = ["error", "warning", "note"];
const MOST_OWNERS = 3;
const ROWS_A_PAGE = 50;

function unpack(data) {
  const text = (number) => data.texts[number];
  const owners = data.owners.map(([id, ...words]) => {
    const [type, name, guid, storey] = words.map(text);
    return { id, type, name, guid, storey };
  });
  const owner = (number) => owners[number];
  const problems = data.problems.map((words) => {
    const [headline, advice, menders] = words ?? [];
    return { headline, advice, menders };
  });
  // Thousands of findings can share one list of thousands of elements, so work on a list is done once.
  const lists = data.elementLists.map((numbers) => ({
    file: text(numbers?.[0]),
    elements: numbers?.slice(1).map(owner),
    searchText: null,
  }));
  return data.findings.map(([problem, list, words, id, line, column, excerpt, sets, elementCount, figure]) => {
    const [rule, severity, message, file, type, name, guid, attribute, expected, found, pointer, advice] =
      words.map(text);
    return {
      rule, severity, message, file, type, name, guid, attribute, expected, found, pointer, advice,
      id, line, column, elementCount, figure,
      problem: problems[problem],
      affected: lists[list],
      rank: SEVERITIES.indexOf(severity),
      excerpt: excerpt.map(text),
      sets: sets.map(owner),
      searchText: null,
    };
  });
}

const data = JSON.parse(document.getElementById("data").textContent);
const findings = unpack(data);
const files = new Set(findings.map((finding) => finding.file));
const rules = new Map(data.rules.map((rule) => [rule.name, rule]));

const namesOf = ({ id, type, name, guid, storey }) => [id && `#${id}`, type, name, guid, storey].join(" ");

/** The test of whether a finding, its problem or one of its elements has this word. */
function containing(word) {
  const known = new Map();
  function inList(list) {
    list.searchText ??= searchable(list.elements.map(namesOf).join(" "));
    if (!known.has(list)) known.set(list, list.searchText.includes(word));
    return known.get(list);
  }
  return (finding) => {
    if (finding.searchText === null) {
      const { rule, message, file, attribute, expected, found, problem } = finding;
      const words = [rule, message, file, attribute, expected, found, problem.headline];
      finding.searchText = searchable([...words, ...[finding, ...finding.sets].map(namesOf)].join(" "));
    }
    return finding.searchText.includes(word) || inList(finding.affected);
  };
}

function aboutRule(name) {
  const rule = rules.get(name);
  const explanation = () =>
    html(
      "div",
      { class: "about" },
      [rule.summary, ...rule.why].map((paragraph) => html("p", {}, prose(paragraph))),
      rule.clause && html("p", { class: "clause" }, `In the standard: ${rule.clause}`),
    );
  return html("div", { class: "rule" }, html("code", {}, name), " ", rule && reveal("About this rule", explanation));
}

function remedy(advice, menders) {
  const who = menders && html("span", { class: "mender" }, `Who: ${menders}`);
  return (advice || who) && html("span", { class: "remedy" }, advice && prose(advice), " ", who);
}

function identity({ id, type, name, guid }, storey) {
  return [
    name && html("bdi", { class: "name" }, name),
    html("span", { class: "type" }, [type, id && `#${id}`].filter(Boolean).join(" ")),
    guid && html("code", { class: "guid", title: "GlobalId" }, guid),
    storey && html("span", { class: "type" }, "in ", html("bdi", {}, storey)),
  ].flatMap((part) => (part ? [part, " "] : []));
}

const rows = (items, make) => paginate(html("div"), items, ROWS_A_PAGE, (item) => html("div", {}, make(item)));

function owningElements({ affected: { elements }, elementCount }) {
  const row = (owner) => identity(owner, owner.storey);
  const rest = elements.slice(MOST_OWNERS);
  const unnamed = elementCount - elements.length;
  const others = unnamed > 0 && html("div", { class: "type" }, `and ${counted(unnamed, "more element")}`);
  const more = `and ${counted(rest.length + Math.max(unnamed, 0), "more element")}`;
  const first = rows(elements.slice(0, MOST_OWNERS), row);
  return [first, rest.length ? reveal(more, () => [rows(rest, row), others]) : others];
}

function placeOf({ file, line, column, pointer }) {
  const place = [file, line && `line ${line}`, line && column > 1 && `column ${column}`].filter(Boolean).join(", ");
  return (place || pointer) && [place, " ", pointer && html("code", {}, pointer)];
}

/** One line for a finding that equals the one on its card. */
function briefly(finding) {
  const [element, ...others] = finding.affected.elements;
  const named = element ? identity(element, element.storey) : identity(finding);
  const line = [files.size > 1 && finding.file, finding.line && `line ${finding.line}`].filter(Boolean).join(", ");
  return [...named, others.length > 0 && `and ${digits(others.length)} more `, html("span", { class: "type" }, line)];
}

function facts([finding, ...equal]) {
  const { id, type, attribute, sets, expected, found, advice, problem } = finding;
  const { elements } = finding.affected;
  const path = sets.map((set) => html("bdi", {}, set.name || `${set.type} #${set.id}`)).reverse();
  const isElement = elements.length === 1 && elements[0].id === id;
  const entries = [
    ["Element", elements.length > 0 && owningElements(finding)],
    ["Set", sets.length > 0 && path.flatMap((set, depth) => (depth ? [" › ", set] : [set]))],
    ["Instance", !isElement && (id || type) && identity(finding)],
    ["Attribute", attribute],
    ["Expected", expected],
    ["Found", found],
    ["To mend", advice !== problem.advice && advice && prose(advice)],
    ["Place", placeOf(finding)],
    ["Also", equal.length > 0 && reveal(counted(equal.length, "equal finding"), () => rows(equal, briefly))],
  ];
  const entry = ([term, value]) => (value ? [html("dt", {}, term), html("dd", {}, value)] : []);
  return html("dl", {}, entries.flatMap(entry));
}

/** The lists of findings that say the same, each of which makes one card. */
function withEquals(members) {
  const alike = ({ message, attribute, expected, found, figure }) =>
    JSON.stringify([message, attribute, expected, found, figure]);
  const problems = [...groupBy(members, (finding) => finding.problem).values()];
  return problems.flatMap((ofOneProblem) => [...groupBy(ofOneProblem, alike).values()]);
}

/** The card of equal findings. Under its problem's heading, it leaves out what that says. */
function card(equal, { underProblem }) {
  const [finding] = equal;
  const { message, problem, severity } = finding;
  const [before, offending, after] = finding.excerpt;
  const repeats = underProblem && message.toLowerCase() === problem.headline.toLowerCase();
  const badge = !underProblem && html("span", { class: "severity" }, severity);
  const times = equal.length > 1 && html("span", { class: "times" }, `${digits(equal.length)} times`);
  return html(
    "article",
    { class: `finding ${severity}`, tabindex: -1 },
    !repeats && html("h3", {}, badge, " ", html("span", { class: "message" }, message), " ", times),
    html("div", { class: "body" }, facts(equal), drawFigure(finding.figure)),
    finding.excerpt.length > 0 && html("pre", {}, before, offending && html("mark", {}, offending), after),
    !underProblem && [remedy(problem.advice, problem.menders), aboutRule(finding.rule)],
  );
}
