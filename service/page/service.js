// Calls the service. It waits while the service is busy, asks for its token, and puts each failure in plain words.

import { askForToken, showStep } from "./dialogs.js";

const MOST_RETRIES = 5;
const PREFIX = "urn:ifcj:problem:";

// It is kept only as long as the page is open.
let token = null;

/** A request that failed. `problem` is the service's problem document, and `kind` the end of its type. */
export class Failure extends Error {
  constructor(message, { problem = {}, canRetry = false } = {}) {
    super(message);
    Object.assign(this, { problem, canRetry, kind: problem.type?.replace(PREFIX, "") });
  }
}

const lost = () => new Failure("The server does not answer. Nothing on this page is lost.", { canRetry: true });

/** One exchange. Unlike fetch, XMLHttpRequest tells how far an upload is. */
function exchange(path, body, { step, signal, headers }) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    request.open(body ? "POST" : "GET", path);
    request.responseType = "blob";
    for (const [name, value] of Object.entries(headers ?? {})) request.setRequestHeader(name, value);
    if (token) request.setRequestHeader("Authorization", `Bearer ${token}`);
    request.upload.onprogress = ({ loaded, total }) =>
      loaded < total ? showStep("Sending the model…", loaded / total) : showStep(step);
    request.onload = () =>
      resolve({ status: request.status, content: request.response, header: (name) => request.getResponseHeader(name) });
    request.onerror = () => reject(lost());
    request.onabort = () => reject(signal.reason);
    signal.addEventListener("abort", () => request.abort());
    showStep(step);
    request.send(body);
  });
}

async function failureOf({ status, content }) {
  // A proxy may answer in place of the service, with a page of its own.
  const problem = await content
    .text()
    .then(JSON.parse)
    .catch(() => ({}));
  const cause = problem.detail ?? `it answered with the status ${status}`;
  const place = problem.line ? `, at line ${problem.line}` : "";
  const messages = {
    413: `This is too large for the server: ${cause}.`,
    422: `${problem.file ?? "The file"} cannot be read${place}: ${cause}.`,
    503: `The server cannot do this just now: ${cause}.`,
  };
  const otherwise = problem.file ? `${problem.file} cannot be used${place}` : "The server could not do this";
  return new Failure(messages[status] ?? `${otherwise}: ${cause}.`, {
    problem,
    canRetry: status >= 500 || status === 408,
  });
}

function pause(seconds, signal) {
  return new Promise((resolve, reject) => {
    setTimeout(resolve, seconds * 1000);
    signal.addEventListener("abort", () => reject(signal.reason));
  });
}

async function call(path, body, options) {
  for (let retries = 0; ;) {
    const answer = await exchange(path, body, options);
    if (answer.status === 200) return answer;
    const failure = await failureOf(answer);
    if (failure.kind === "no-token") {
      await getToken();
    } else if (failure.kind === "busy" && retries++ < MOST_RETRIES) {
      showStep("The server is busy. Waiting for a turn…");
      await pause(Number(answer.header("Retry-After")) || 1, options.signal);
    } else {
      throw failure;
    }
  }
}

async function getToken() {
  token = await askForToken({ wasWrong: token !== null });
  if (token === null) throw new Failure("This server cannot be used without its token.", { canRetry: true });
}

/** Gets the token and refuses a file that is too large, before any time goes into an upload. */
export async function admit(files, signal) {
  const { content } = await call("healthz", null, { step: "Calling the server…", signal });
  const { needsToken, maxInputSize } = JSON.parse(await content.text());
  const large = files.find((file) => maxInputSize && file.size > maxInputSize);
  if (large) {
    throw new Failure(
      `${large.name} has ${sizeOf(large.size)}, but this server takes at most ${sizeOf(maxInputSize)}.`,
    );
  }
  if (needsToken && token === null) await getToken();
}

function sizeOf(bytes) {
  const [unit, size] = bytes < 2 ** 20 ? ["KiB", 2 ** 10] : ["MiB", 2 ** 20];
  return `${(bytes / size).toLocaleString("en", { maximumFractionDigits: 1 })} ${unit}`;
}

/** Sends `fields`, each a file or a list of files. The answer has its `content` as a Blob, and `header(name)`. */
export function post(path, fields, options) {
  const body = new FormData();
  for (const [name, files] of Object.entries(fields)) for (const file of [files].flat()) body.append(name, file);
  return call(path, body, options);
}

/** The name that the service gives an answer. */
export function nameOf(answer) {
  return decodeURIComponent(/filename\*=UTF-8''([^;]+)/.exec(answer.header("Content-Disposition"))[1]);
}
