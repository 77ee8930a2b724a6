// Tells the user what is going on: the progress of a task, its outcome, and the question for a token.

import { html } from "../shared/dom.js";

const busy = document.getElementById("busy");
const notice = document.getElementById("notice");

/** Runs `task(signal)` behind a modal dialog, so that nothing changes meanwhile. The user can abort it. */
export async function whileBusy(task) {
  const controller = new AbortController();
  // The event comes late, so it may be that of the task before.
  busy.onclose = () => busy.open || controller.abort();
  busy.showModal();
  try {
    return await task(controller.signal);
  } finally {
    busy.close();
  }
}

export const isBusy = () => busy.open;

/** `share` is from 0 to 1, or left out if it is not known. */
export function showStep(text, share) {
  const [step, bar] = [document.getElementById("step"), busy.querySelector("progress")];
  if (step.textContent !== text) step.textContent = text;
  if (share === undefined) bar.removeAttribute("value");
  else bar.value = share;
}

/** `tone` is "pass", "warning" or "error". With `retry`, a button that says `retryText` calls it. */
export function notify(tone, text, { details = [], retry, retryText = "Try again" } = {}) {
  const words = html("div", {}, html("p", {}, text), details.length > 0 && html("ul", {}, details.map(item)));
  const close = html("button", { type: "button", class: "close", "aria-label": "Close this message" }, "×");
  const again = retry && html("button", { type: "button", class: "button" }, retryText);
  close.onclick = clearNotice;
  if (again) again.onclick = retry;
  notice.replaceChildren(html("div", { class: tone }, words, again, close));
}

const item = (text) => html("li", {}, text);

export const clearNotice = () => notice.replaceChildren();

/** Resolves to the token, or to null if the user has none. */
export function askForToken({ wasWrong }) {
  const dialog = document.getElementById("token");
  const input = dialog.querySelector("input");
  dialog.querySelector(".refusal").hidden = !wasWrong;
  input.value = dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue ? input.value.trim() : null);
  });
}
