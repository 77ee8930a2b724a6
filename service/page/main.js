// Starts the page: takes the user's files and commands to the session, and shows what comes of them.

import { counted, digits, html } from "../shared/dom.js";
import { clearNotice, isBusy, notify, whileBusy } from "./dialogs.js";
import { ElementPane } from "./element.js";
import { showPending } from "./pending.js";
import { showIds, showProblems } from "./problems.js";
import { Failure } from "./service.js";
import { Refused, Session } from "./session.js";
import { Tree } from "./tree.js";

// The browser has started a download by then, and no longer needs its address.
const ADDRESS_LIFE = 60_000;

const byId = (id) => document.getElementById(id);
const tabs = [...document.querySelectorAll("[role=tab]")];
const session = new Session();
const pane = new ElementPane(session, goTo);
const tree = new Tree((id) => goTo(id, null, { keepsFocus: true }));
const actions = {
  goTo,
  readAs,
  fix: (options) => perform((signal) => session.fix(options, signal)),
  undoFixes: () => perform((signal) => session.undoFixes(signal)),
  useIds: (files) => perform((signal) => session.useIds(files, signal)),
  chooseIds: () => byId("ids-files").click(),
};
let shownReport = null;
// Where the focus goes back to on a phone, when the element gives way to the lists.
let origin = null;

/**
 * Runs a task of the session, shows the session afterwards, and says what went wrong.
 * `recover` is the task to offer if the model is damaged.
 */
async function perform(task, { isNew = false, recover } = {}) {
  if (isBusy()) return;
  clearNotice();
  try {
    await whileBusy(task);
    show({ isNew });
  } catch (error) {
    if (error instanceof Refused) {
      tellRefusal(error);
    } else if (recover && error.problem?.recoverable) {
      const { file, line } = error.problem;
      const text = `${file} is damaged at line ${line}. It can be opened without the damaged parts.`;
      notify("error", text, { retry: () => perform(recover, { isNew }), retryText: "Open the rest" });
    } else if (error instanceof Failure) {
      notify("error", error.message, { retry: error.canRetry && (() => perform(task, { isNew, recover })) });
    } else if (error.name !== "AbortError") {
      notify("error", `This page has failed: ${error.message}`);
      throw error;
    }
  }
}

function show({ isNew }) {
  const { view, report, original } = session;
  showIds(session.ids, actions);
  if (report !== shownReport) {
    shownReport = report;
    byId("welcome").hidden = true;
    byId("workspace").hidden = byId("actions").hidden = false;
    byId("title").textContent = original.name;
    byId("provenance").textContent = report.provenance;
    document.title = `${original.name} · ifcj`;
    const counts = [report.problems.length, view.elements.filter((element) => !element.isType).length];
    tabs.forEach((tab, place) => (tab.querySelector(".count").textContent = digits(counts[place])));
    showProblems(session, actions);
    tree.load(view, report, { isNew });
    pane.show(isNew ? null : pane.id);
    showChanges();
  }
  if (isNew) {
    selectTab(tabs[0]);
    document.body.classList.remove("shows-element");
  }
  // The control that started the task may be gone.
  if (isNew || !document.activeElement.checkVisibility() || document.activeElement === document.body) {
    (view ? byId("verdict").firstChild : byId("choose")).focus();
  }
}

function showChanges() {
  showPending(session, actions);
  byId("stale").hidden = !session.isStale;
}

function tellRefusal({ others }) {
  const refused = session.changes.all.filter((change) => change.refusals.length);
  const sentences = [
    refused.length > 0 && `Correct or undo ${counted(refused.length, "refused change")} first.`,
    others.length > 0 && "The changes would cause these errors:",
  ];
  notify("error", sentences.filter(Boolean).join(" "), { details: others });
  session.changes.addEventListener("change", clearNotice, { once: true });
  if (refused.length) goTo(refused[0].id, refused[0].path);
}

/** Shows an element, with the focus in the field at `path`. The tree `keepsFocus` as long as it stays in view. */
function goTo(id, path, { keepsFocus = false } = {}) {
  if (byId("lists").contains(document.activeElement)) origin = document.activeElement;
  pane.show(id);
  tree.reveal(id);
  document.body.classList.add("shows-element");
  if (!keepsFocus || !byId("tree").checkVisibility()) pane.focus(path);
}

function goBack() {
  document.body.classList.remove("shows-element");
  tree.scrollToActive();
  (origin?.checkVisibility() ? origin : tabs.find((tab) => tab.tabIndex === 0)).focus();
}

function selectTab(chosen) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
  tree.scrollToActive();
}

function openFiles(files) {
  const ids = files.filter((file) => /\.(ids|xml)$/i.test(file.name));
  const [model, ...more] = files.filter((file) => !ids.includes(file));
  if (!files.length || isBusy()) return;
  if (more.length) return notify("error", "Open one model at a time. Only IDS files, named .ids, can come with it.");
  if (model && session.hasPending && !confirm(`Open ${model.name}, and lose the pending changes?`)) return;
  const recover = (signal) => session.open(model, ids, signal, { recover: true });
  perform((signal) => session.open(model, ids, signal), { isNew: Boolean(model), recover });
}

function readAs(encoding, name) {
  if (session.hasPending && !confirm("Read the model again, and lose the pending changes?")) return;
  async function task(signal) {
    const notes = await session.readAs(encoding, signal);
    const text = `The texts are now read as ${name}. If they look wrong, open the file again.`;
    notify(notes.length ? "warning" : "pass", text, { details: notes });
  }
  perform(task, { isNew: true });
}

function save(file) {
  const address = URL.createObjectURL(file);
  html("a", { href: address, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(address), ADDRESS_LIFE);
}

async function download(signal) {
  const { file, notes } = await session.download(signal);
  save(file);
  notify(notes.length ? "warning" : "pass", `Downloaded ${file.name}.`, { details: notes });
  if (session.hasPending) await session.goOnWith(file, signal);
}

function onKey(event) {
  const menu = byId("exports");
  if (event.key === "Escape" && menu.open) {
    menu.open = false;
    menu.firstElementChild.focus();
  } else if (event.key === "/" && session.view && !isBusy() && !event.target.matches("input, textarea, select")) {
    event.preventDefault();
    document.body.classList.remove("shows-element");
    selectTab(byId("elements-tab"));
    byId("search").focus();
  }
}

function listenForFiles() {
  for (const input of [byId("files"), byId("ids-files")]) {
    input.onchange = () => {
      openFiles([...input.files]);
      // So that the same file can be chosen again after it has changed.
      input.value = "";
    };
  }
  byId("open").onclick = byId("choose").onclick = () => byId("files").click();
  document.ondragover = (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = (event) => event.relatedTarget || document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    document.body.classList.remove("dragging");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    openFiles([...event.dataTransfer.files]);
  };
}

function listenForCommands() {
  byId("download").onclick = () => perform(download);
  byId("recheck").onclick = () => perform((signal) => session.checkAgain(signal));
  byId("back").onclick = goBack;
  for (const button of document.querySelectorAll("[data-export]")) {
    button.onclick = () => {
      byId("exports").open = false;
      byId("exports").firstElementChild.focus();
      perform(async (signal) => save(await session.export(button.dataset.export, signal)));
    };
  }
  tabs.forEach((tab, place) => {
    tab.onclick = () => selectTab(tab);
    tab.onkeydown = ({ key }) => {
      if (key !== "ArrowLeft" && key !== "ArrowRight") return;
      selectTab(tabs[1 - place]);
      tabs[1 - place].focus();
    };
  });
  document.onclick = ({ target }) => byId("exports").contains(target) || byId("exports").removeAttribute("open");
  document.addEventListener("keydown", onKey);
}

listenForFiles();
listenForCommands();
session.changes.addEventListener("change", showChanges);
window.addEventListener("beforeunload", (event) => {
  // A text that is still being typed becomes a change as it loses the focus.
  document.activeElement.blur();
  if (session.hasPending) event.preventDefault();
});
showIds([], actions);
