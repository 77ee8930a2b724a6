// Unpacks the findings that html.py packed, and shows one as a card.

const SEVERITIES = ["error", "warning", "note"];
const MOST_OWNERS = 3;

function unpack(data) {
  const text = (number) => data.texts[number];
  const owners = data.owners.map(([id, ...words]) => {
    const [type, name, guid] = words.map(text);
    return { id, type, name, guid };
  });
  const owner = (number) => owners[number];
  return data.findings.map(([words, id, line, column, excerpt, sets, elements, elementCount, figure]) => {
    const [rule, severity, message, file, type, name, guid, attribute, expected, found, pointer] = words.map(text);
    return {
      rule, severity, message, file, type, name, guid, attribute, expected, found, pointer,
      id, line, column, elementCount, figure,
      rank: SEVERITIES.indexOf(severity),
      excerpt: excerpt.map(text),
      sets: sets.map(owner),
      elements: elements.map(owner),
      searchText: null,
    };
  });
}

const data = JSON.parse(document.getElementById("data").textContent);
const findings = unpack(data).sort((a, b) => a.rank - b.rank);
const rules = new Map(data.rules.map((rule) => [rule.name, rule]));

/** Text in the form in which it is searched: without case or accents. */
const folded = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();

function searchText(finding) {
  if (finding.searchText === null) {
    const { rule, message, file, attribute, expected, found } = finding;
    const words = [rule, message, file, attribute, expected, found];
    for (const { id, type, name, guid } of [finding, ...finding.sets, ...finding.elements]) {
      words.push(id && `#${id}`, type, name, guid);
    }
    finding.searchText = folded(words.join(" ") + " ");
  }
  return finding.searchText;
}

/** A rule's text, in which backticks mark code. */
const prose = (text) => text.split("`").map((piece, place) => (place % 2 ? html("code", {}, piece) : piece));

function explanation(rule) {
  return [
    ...rule.why.map((paragraph) => html("p", {}, prose(paragraph))),
    rule.clause && html("p", { class: "clause" }, `In the standard: ${rule.clause}`),
  ].filter(Boolean);
}

function identity({ id, type, name, guid }) {
  return [
    name && html("bdi", { class: "name" }, name),
    html("span", { class: "type" }, [type, id && `#${id}`].filter(Boolean).join(" ")),
    guid && html("code", { class: "guid", title: "GlobalId" }, guid),
  ].flatMap((part) => (part ? [part, " "] : []));
}

/** A button that gives way to the nodes that `make` returns, and hands them the keyboard's focus. */
function reveal(text, make) {
  const button = html("button", { type: "button", class: "link" }, text);
  button.onclick = () => {
    const revealed = html("div", { tabindex: -1 }, make());
    button.replaceWith(revealed);
    revealed.focus();
  };
  return button;
}

function owningElements({ elements, elementCount }) {
  const rows = (owners) => owners.map((owner) => html("div", {}, identity(owner)));
  const rest = elements.slice(MOST_OWNERS);
  const unnamed = elementCount - elements.length;
  const others = unnamed > 0 && html("div", { class: "type" }, `and ${counted(unnamed, "more element")}`);
  const more = `and ${counted(rest.length + Math.max(unnamed, 0), "more element")}`;
  return [...rows(elements.slice(0, MOST_OWNERS)), rest.length ? reveal(more, () => [...rows(rest), others]) : others];
}

function facts(finding) {
  const { id, type, attribute, sets, elements, expected, found, file, line, column, pointer } = finding;
  const place = [file, line && `line ${line}`, line && column > 1 && `column ${column}`].filter(Boolean).join(", ");
  const path = sets.map((set) => html("bdi", {}, set.name || `${set.type} #${set.id}`)).reverse();
  const isElement = elements.length === 1 && elements[0].id === id;
  const rows = [
    ["Element", elements.length > 0 && owningElements(finding)],
    ["Set", sets.length > 0 && path.flatMap((set, depth) => (depth ? [" › ", set] : [set]))],
    ["Instance", !isElement && (id || type) && identity(finding)],
    ["Attribute", attribute],
    ["Expected", expected],
    ["Found", found],
    ["Place", (place || pointer) && [place, " ", pointer && html("code", {}, pointer)]],
  ];
  return html("dl", {}, rows.flatMap(([term, value]) => (value ? [html("dt", {}, term), html("dd", {}, value)] : [])));
}

/** The card of a finding. Under its rule's heading, it need not name and explain the rule again. */
function card(finding, { namesRule }) {
  const rule = rules.get(finding.rule);
  const [before, offending, after] = finding.excerpt;
  const about = () => html("div", { class: "about" }, html("p", {}, prose(rule.summary)), explanation(rule));
  const ruleName = [html("code", {}, finding.rule), " ", rule && reveal("About this rule", about)];
  return html(
    "article",
    { class: `finding ${finding.severity}`, tabindex: -1 },
    html("h3", {}, html("span", { class: "severity" }, finding.severity), " ", html("span", {}, finding.message)),
    html("div", { class: "body" }, facts(finding), drawFigure(finding.figure)),
    finding.excerpt.length > 0 && html("pre", {}, before, offending && html("mark", {}, offending), after),
    namesRule && html("div", { class: "rule" }, ruleName),
  );
}
