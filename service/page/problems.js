// The outcome of the check: the verdict, the fixes on offer, the problems by cause, and the IDS's specifications.

import { counted, digits, html, lazyDetails, paginate, prose, reveal } from "../shared/dom.js";
import { drawFigure } from "../shared/figures.js";
import { pathOf, titleOf } from "./view.js";

const PROBLEMS_A_PAGE = 50;
const FINDINGS_A_PAGE = 10;
const ELEMENTS_A_PAGE = 50;
const ELEMENTS_NAMED = 3;
const ENCODING_RULES = ["syntax/guessed-encoding", "syntax/suspect-encoding"];
const ENCODINGS = {
  "utf-8": "UTF-8",
  cp1252: "Western European",
  cp1250: "Central European",
  cp1251: "Cyrillic",
  cp1253: "Greek",
  cp1254: "Turkish",
  cp1255: "Hebrew",
  cp1256: "Arabic",
  cp1257: "Baltic",
  cp874: "Thai",
  cp932: "Japanese",
  gbk: "Simplified Chinese",
  cp950: "Traditional Chinese",
  cp949: "Korean",
};

const replace = (id, ...nodes) => document.getElementById(id).replaceChildren(...nodes.filter(Boolean));

export function button(text, onclick, kind = "button") {
  return Object.assign(html("button", { type: "button", class: kind }, text), { onclick });
}

/** `actions` has `goTo(id, path)`, `fix({unsafe})` and `readAs(encoding, name)`. */
export function showProblems({ report, view, fixes }, actions) {
  const { problems, specifications } = report;
  const open = problems.length === 1;
  replace("verdict", verdict(report));
  const mayBeMisread = problems.some((each) => ENCODING_RULES.includes(each.rule));
  replace("fixes", mayBeMisread && encodingOffer(actions.readAs), offer(problems, fixes, actions.fix));
  replace("list");
  if (problems.length) {
    paginate(document.getElementById("list"), problems, PROBLEMS_A_PAGE, (each) =>
      group(each, open, view, actions.goTo),
    );
  }
  replace("specifications", specifications.length > 0 && specificationList(specifications));
}

function verdict({ passed, counts, problems }) {
  const found = Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => counted(count, noun));
  const reason = found.length
    ? `${new Intl.ListFormat("en-GB").format(found)}, with ${counted(problems.length, "cause")}.`
    : "The check found nothing wrong.";
  const words = [html("strong", {}, passed ? "Passed" : "Failed"), html("p", {}, reason)];
  return html("div", { class: `result ${passed ? "pass" : "fail"}`, tabindex: -1 }, words);
}

function offer(problems, applied, fix) {
  const total = (safety) => problems.reduce((sum, problem) => sum + (problem.fixes[safety] ?? 0), 0);
  const [safe, unsafe] = [applied ? 0 : total("safe"), applied?.unsafe ? 0 : total("unsafe")];
  const line = (count, words, action) =>
    count > 0 &&
    html("p", { class: "offer" }, html("span", {}, html("b", {}, counted(count, "finding")), words), action);
  const lines = [
    line(
      safe,
      " can be fixed without changing what the model says.",
      button("Apply safe fixes", () => fix({ unsafe: false })),
    ),
    line(
      unsafe,
      " can be fixed by a guess, such as swapping two bounds.",
      button(safe ? "Apply all fixes" : "Apply unsafe fixes", () => fix({ unsafe: true })),
    ),
  ];
  return lines.some(Boolean) && html("div", {}, lines);
}

function encodingOffer(readAs) {
  const options = Object.entries(ENCODINGS).map(([value, name]) => html("option", { value }, `${name} (${value})`));
  const choice = html("select", { class: "button", required: "" }, html("option", { value: "" }, "Choose…"), options);
  const action = button("Read again", () => choice.reportValidity() && readAs(choice.value, ENCODINGS[choice.value]));
  return html("p", { class: "offer" }, html("label", {}, "If names look garbled, read them as ", choice), action);
}

function group({ severity, headline, extent, advice, rule, fixes, findings }, open, view, goTo) {
  const fixable = Object.keys(fixes).map((safety) => html("span", { class: "tag" }, `${safety} fix`));
  const facts = html("p", { class: "detail" }, html("span", { class: "extent" }, extent), fixable);
  const summary = html("div", { class: "title" }, html("h2", {}, headline), facts);
  function addContent(details) {
    const remedy = advice && html("p", {}, prose(advice));
    details.append(html("div", { class: "intro" }, remedy, html("code", { class: "rule" }, rule)));
    paginate(details, findings, FINDINGS_A_PAGE, (finding) => findingCard(finding, view, goTo));
  }
  return lazyDetails(`group ${severity}`, summary, addContent, { open });
}

function findingCard(finding, view, goTo) {
  const { message, type, name, expressId, line, elementIds, figure } = finding;
  const elements = elementIds.map((id) => view.element(id)).filter(Boolean);
  const link = (element) =>
    html(
      "div",
      {},
      button(titleOf(element), () => goTo(element.id, pathOf(finding, element.id)), "link"),
      " ",
      html("span", { class: "detail" }, [element.type, element.storey].filter(Boolean).join(" in ")),
    );
  const rest = elements.slice(ELEMENTS_NAMED);
  const others = () => paginate(html("div"), rest, ELEMENTS_A_PAGE, link);
  const isElement = elements[0]?.id === expressId;
  const place = [type, expressId && `#${expressId}`, name && `'${name}'`].filter(Boolean).join(" ");
  return html(
    "article",
    { class: "finding" },
    html("p", {}, message),
    !isElement && html("p", { class: "detail" }, [place, line && `line ${line}`].filter(Boolean).join(", ")),
    elements.slice(0, ELEMENTS_NAMED).map(link),
    rest.length > 0 && html("div", {}, reveal(`and ${counted(rest.length, "more element")}`, others)),
    drawFigure(figure),
  );
}

function specificationList(specifications) {
  const met = specifications.filter((each) => each.outcome === "pass").length;
  const heading = html(
    "h2",
    {},
    `The model meets ${digits(met)} of ${counted(specifications.length, "specification")}`,
  );
  const item = ({ name, description, outcome, applicable, failed, share }) =>
    html(
      "li",
      { class: outcome },
      html("span", { class: "badge" }, outcome === "pass" ? "Pass" : "Fail"),
      html("div", {}, html("b", {}, name), html("span", { class: "detail" }, description)),
      html(
        "p",
        { class: "share" },
        applicable > 0 && html("progress", { "aria-hidden": true, max: applicable, value: applicable - failed }),
        share,
      ),
    );
  const failingFirst = specifications.toSorted((a, b) => (a.outcome === "pass") - (b.outcome === "pass"));
  return lazyDetails("specifications", heading, (details) => details.append(html("ul", {}, failingFirst.map(item))), {
    open: true,
  });
}

/** The IDS files in use, on both screens. `actions` has `chooseIds()` and `useIds(files)`. */
export function showIds(files, actions) {
  const chip = (file) => {
    const remove = button("×", () => actions.useIds(files.filter((each) => each !== file)), "close");
    remove.ariaLabel = `Stop using ${file.name}`;
    return html("span", { class: "chip" }, html("bdi", {}, file.name), remove);
  };
  for (const place of document.querySelectorAll(".ids")) {
    place.replaceChildren(...files.map(chip), button("Add an IDS", actions.chooseIds, "link"));
  }
}
