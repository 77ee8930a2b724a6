// The open model with its IDS files, fixes and changes, and what the service does with them.
// A method that fails or is aborted leaves the session as it was, but for the refusals on its changes.

import { Changes, editOf, isMistyped, keyOf } from "./changes.js";
import { Failure, admit, nameOf, post } from "./service.js";
import { View, pathOf } from "./view.js";

// Each costs a request.
const MOST_TRIALS = 8;
const EXPORTS = {
  report: "v1/lint?format=html",
  bcf: "v1/lint?format=bcf",
  xlsx: "v1/properties?wide=true&format=xlsx",
  csv: "v1/properties?wide=true&format=csv",
};

/** The changes cannot be applied. Each that is at fault has its `refusals`, and `others` are the remaining reasons. */
export class Refused extends Error {
  constructor(others = []) {
    super("The changes were refused.");
    this.others = others;
  }
}

export class Session {
  changes = new Changes();
  ids = [];
  /** The model as it was opened or last downloaded. */
  original = null;
  /** The original with the fixes, which the changes and the `view` rest on. */
  model = null;
  view = null;
  report = null;
  /** The applied fixes, as `{unsafe, fixed}`, or null. */
  fixes = null;
  #checked = "[]";
  /** Whether the user has agreed to leave out the model's damaged instances. */
  #recover = false;

  get hasPending() {
    return this.fixes !== null || this.changes.all.length > 0;
  }

  /** Whether the changes differ from those that the report was made with. */
  get isStale() {
    return this.#checked !== this.#signature;
  }

  get #signature() {
    return JSON.stringify(this.changes.all.map(({ id, path, parts }) => [id, path, parts]));
  }

  /** Opens a model, or IDS files, or both. New IDS files join the present ones. */
  async open(model, ids, signal, { recover = false } = {}) {
    await admit([model ?? [], ids].flat(), signal);
    const added = await Promise.all(ids.map(copyOf));
    const all = [...this.ids.filter((old) => !added.some((each) => each.name === old.name)), ...added];
    if (model) await this.#start(await copyOf(model), all, recover, signal);
    else await this.useIds(all, signal);
  }

  async useIds(ids, signal) {
    if (this.model) this.#show(this.model, await viewOf(this.model, ids, this.#recover, signal));
    this.ids = ids;
  }

  /** Starts anew with a copy whose texts are read in an encoding. Returns the notes on what was guessed or dropped. */
  async readAs(encoding, signal) {
    const path = `v1/convert?to=spf&no-lint=true&encoding=${encoding}&recover=${this.#recover}`;
    const answer = await post(path, { model: this.original }, { step: "Reading the texts again…", signal });
    await this.goOnWith(answer.content, signal);
    return notesOf(answer);
  }

  /** Fixes always start from the original, so that the unsafe ones can be undone. */
  async fix({ unsafe }, signal) {
    const options = { step: "Applying the fixes…", signal, headers: { Accept: "multipart/form-data" } };
    const answer = await post(`v1/fix?unsafe=${unsafe}&recover=${this.#recover}`, { model: this.original }, options);
    const headers = { "Content-Type": answer.header("Content-Type") };
    const form = await new Response(answer.content, { headers }).formData();
    const { fixed } = JSON.parse(form.get("outcome"));
    const model = new File([form.get("result")], this.original.name);
    this.#show(model, await viewOf(model, this.ids, this.#recover, signal));
    this.fixes = fixed.length ? { unsafe, fixed } : null;
  }

  async undoFixes(signal) {
    this.#show(this.original, await viewOf(this.original, this.ids, this.#recover, signal));
    this.fixes = null;
  }

  async checkAgain(signal) {
    this.report = (await viewOf(await this.#changedModel(signal), this.ids, this.#recover, signal)).report;
    this.#checked = this.#signature;
  }

  /** The model with all changes, as SPF, and the `notes` that the service has on them. */
  async download(signal) {
    const answer = await this.#throughGate(signal);
    return { file: new File([answer.content], nameOf(answer)), notes: notesOf(answer) };
  }

  /** Goes on with a model that the service has written, in which nothing is pending. */
  goOnWith(file, signal) {
    return this.#start(new File([file], this.original.name), this.ids, this.#recover, signal);
  }

  /** One of the EXPORTS, of the model with all changes. */
  async export(kind, signal) {
    const path = EXPORTS[kind];
    const fields = { model: await this.#changedModel(signal), ids: path.startsWith("v1/lint") ? this.ids : [] };
    const answer = await post(`${path}&recover=${this.#recover}`, fields, { step: "Writing the file…", signal });
    return new File([answer.content], nameOf(answer));
  }

  async #start(model, ids, recover, signal) {
    this.#show(model, await viewOf(model, ids, recover, signal));
    this.#recover = recover;
    Object.assign(this, { original: model, ids, fixes: null });
    this.changes.clear();
  }

  #show(model, view) {
    Object.assign(this, { model, view, report: view.report });
    this.#checked = "[]";
  }

  async #changedModel(signal) {
    if (!this.changes.all.length) return this.model;
    return new File([(await this.#throughGate(signal)).content], this.model.name);
  }

  #edit(changes, step, signal) {
    const edits = changes.map((change) => editOf(change, this.view.element(change.id)));
    const document = new File([JSON.stringify({ ifcjEdits: 1, edits })], "changes.json");
    const fields = { model: this.model, edits: document, ids: this.ids };
    return post(`v1/edit?to=spf&recover=${this.#recover}`, fields, { step, signal });
  }

  async #throughGate(signal) {
    const changes = this.changes.all;
    const reasons = new Map(changes.map((change) => [change, []]));
    const gone = changes.filter((change) => !this.view.element(change.id));
    for (const change of gone) reasons.get(change).push("A fix has removed this element.");
    this.changes.refuse(reasons);
    if (gone.length || changes.some(isMistyped)) throw new Refused();
    try {
      return await this.#edit(changes, "Applying and checking the changes…", signal);
    } catch (failure) {
      const others = [];
      if (failure.kind === "wrong-edit") {
        for (const { edit, detail } of failure.problem.errors) (reasons.get(changes[edit]) ?? others).push(detail);
      } else if (failure.kind === "gate") {
        others.push(...(await this.#blame(errorsOf(failure), reasons, signal)));
      } else {
        throw failure;
      }
      this.changes.refuse(reasons);
      throw new Refused(others);
    }
  }

  /** Adds each finding of the gate to the `reasons` of the change that caused it, and returns the other messages. */
  async #blame(findings, reasons, signal) {
    const changes = [...reasons.keys()];
    const byKey = new Map(changes.map((change) => [keyOf(change.id, change.path), change]));
    const unexplained = new Set();
    for (const finding of findings) {
      const named = idsOf(finding).map((id) => byKey.get(keyOf(id, pathOf(finding, id) ?? [])));
      const cause = changes.length === 1 ? changes[0] : named.find(Boolean);
      if (cause) reasons.get(cause).push(finding.message);
      else unexplained.add(finding);
    }
    // An IDS or a constraint faults an element and names no field, so that element's changes are tried one by one.
    const faulted = new Set([...unexplained].flatMap(idsOf).flatMap((id) => [id, this.view.element(id)?.typeId]));
    const identity = ({ rule, expressId, message }) => JSON.stringify([rule, expressId, message]);
    for (const change of changes.filter((each) => faulted.has(each.id)).slice(0, MOST_TRIALS)) {
      if (!unexplained.size) break;
      const caused = new Set((await this.#errorsFrom(change, signal)).map(identity));
      for (const finding of [...unexplained].filter((each) => caused.has(identity(each)))) {
        reasons.get(change).push(finding.message);
        unexplained.delete(finding);
      }
    }
    return [...unexplained].map(({ name, message }) => (name ? `${name}: ${message}` : message));
  }

  async #errorsFrom(change, signal) {
    try {
      await this.#edit([change], "Finding the change that was refused…", signal);
      return [];
    } catch (failure) {
      if (failure.kind !== "gate") throw failure;
      return errorsOf(failure);
    }
  }
}

const notesOf = (answer) => JSON.parse(answer.header("Ifcj-Notes")).map((note) => note.message);
const errorsOf = (failure) => failure.problem.report.findings.filter((finding) => finding.severity === "error");
const idsOf = (finding) => (finding.elements ?? [finding]).map((each) => each.expressId);

async function viewOf(model, ids, recover, signal) {
  const path = recover ? "page/view?recover=true" : "page/view";
  const { content } = await post(path, { model, ids }, { step: `Checking ${model.name}…`, signal });
  return new View(JSON.parse(await content.text()));
}

/** A browser refuses to send a file that has changed on disk since it was chosen, so its bytes are kept. */
async function copyOf(file) {
  try {
    return new File([await file.arrayBuffer()], file.name);
  } catch {
    throw new Failure(`${file.name} cannot be read. It may be a folder, or it may have been moved.`);
  }
}
