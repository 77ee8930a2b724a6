// Changes a model through `ifcj serve`. This file uses no DOM.

/** Sends a model and edits to the service, and resolves to the changed model as IFC. A refusal becomes an Error. */
async function applyEdits(service, model, edits) {
  const body = new FormData();
  body.append("model", model);
  body.append("edits", JSON.stringify({ ifcjEdits: 1, edits }));
  const response = await fetch(`${service}/v1/edit?to=spf`, { method: "POST", body }).catch(() => {
    throw new Error(`no answer from ${service}; start \`ifcj serve --allow-origin\` with this page's origin`);
  });
  if (response.ok) return response.blob();

  // A wrong edit has `errors`, and the gate has a `report` of what the edits would break.
  const { detail, errors, report } = await response.json();
  const reasons = errors?.map((error) => error.detail) ?? report?.findings.map((finding) => finding.message);
  throw new Error(reasons?.join("; ") ?? detail);
}
