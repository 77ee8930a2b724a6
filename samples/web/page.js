// Opens a model, and shows its tree and the chosen element's properties.

// Where `ifcj serve` listens. The policy in index.html must allow this address too.
const SERVICE = "http://127.0.0.1:8000";

const find = (selector) => document.querySelector(selector);
const nameOf = (object) => [...new Set([object.name, object.longName])].filter(Boolean).join(" · ") || "Unnamed";
const collator = new Intl.Collator(undefined, { numeric: true });

/** An element. Strings become text nodes, so a model's text is never read as markup. */
function html(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

/** A form that renames an element through the service, and downloads the model with that change as IFC. */
function renameForm(model, element) {
  const input = html("input", { value: element.name ?? "", ariaLabel: "Name" });
  const outcome = html("output", {});
  const form = html("form", {}, input, html("button", { className: "open" }, "Rename and download IFC"), outcome);
  form.onsubmit = async (event) => {
    event.preventDefault();
    const edit = { op: "set", element: element.globalId, attribute: "Name", value: input.value };
    try {
      const ifc = await applyEdits(SERVICE, model.file, [edit]);
      html("a", { href: URL.createObjectURL(ifc), download: "renamed.ifc" }).click();
      outcome.value = "Downloaded renamed.ifc.";
    } catch (error) {
      outcome.value = `Not renamed: ${error.message}`;
    }
  };
  return form;
}

function showElement(model, element, button) {
  find("[aria-current]")?.removeAttribute("aria-current");
  button.ariaCurrent = "true";

  const type = model.typeOf(element);
  const sets = propertiesOf(model, element);
  const tables = [...sets].map(([setName, properties]) => {
    const rows = [...properties].map(([name, { text, inherited }]) => {
      const value = html("td", {}, inherited && html("small", {}, "from type"), text);
      return html("tr", {}, html("th", { scope: "row" }, name), value);
    });
    return html("table", {}, html("caption", {}, setName), ...rows);
  });
  find("#element").replaceChildren(
    html("h2", {}, nameOf(element)),
    html("p", {}, [element.type, type && `type: ${nameOf(type)}`].filter(Boolean).join(" · ")),
    html("p", {}, html("code", {}, ifcGuidOf(element))),
    renameForm(model, element),
    ...(sets.size ? tables : [html("p", { className: "none" }, "This element has no properties.")]),
  );
  find("#element").scrollTop = 0;
}

/** A list of objects. A branch is built when it is first opened, so a large model shows at once. */
function treeOf(model, objects, depth) {
  const order = (a, b) =>
    collator.compare(a.type, b.type) || a.elevation - b.elevation || collator.compare(nameOf(a), nameOf(b));
  const list = html("ul", {});
  for (const object of objects.toSorted(order)) {
    const name = nameOf(object);
    const button = html("button", { className: "object", title: name }, html("span", {}, name));
    button.append(html("small", {}, object.type));
    button.onclick = () => showElement(model, object, button);
    const item = list.appendChild(html("li", {}, button));

    const children = model.childrenOf(object);
    if (!children.length) continue;
    const toggle = html("button", { className: "toggle", ariaLabel: `Parts of ${name}`, ariaExpanded: "false" });
    toggle.onclick = () => {
      toggle.ariaExpanded = String(toggle.ariaExpanded === "false");
      if (item.lastChild === button) item.append(treeOf(model, children, depth + 1));
    };
    item.prepend(toggle);
    // Project, site and building start open, which shows the storeys.
    if (depth < 3 && objects.length <= 3) toggle.click();
  }
  return list;
}

/** Shows the model that `load` gives as a Blob, or says why it cannot. */
async function openModel(name, load) {
  find("#status").textContent = `Reading ${name}…`;
  try {
    const file = await load();
    const ifc = await readDocument(file);
    const model = Object.assign(new Model(ifc), { file });
    find("#tree").replaceChildren(treeOf(model, model.all(model.project), 0));
    if (model.outsideTree.length) {
      find("#tree").append(html("h2", {}, "Outside the spatial tree"), treeOf(model, model.outsideTree, Infinity));
    }
    find("#element").replaceChildren(html("p", { className: "none" }, "This model has no project and no elements."));
    find("#tree .object")?.click();
    find("#welcome").hidden = true;
    find("main").hidden = false;
    find("#status").textContent = `${name} · ${ifc.schemaIdentifier}`;
  } catch (error) {
    find("#status").replaceChildren(html("strong", {}, `Cannot open ${name}: ${error.message}`));
  }
}

async function download(address) {
  const url = new URL(address, location.href);
  if (location.protocol === "file:") throw new Error("?model= needs a web server");
  if (url.origin !== location.origin) throw new Error("it is on another site");
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.blob();
}

const openFile = (file) => file && openModel(file.name, () => file);
find("#file").onchange = ({ target }) => {
  openFile(target.files[0]);
  target.value = ""; // So that the same file can be picked again after it has changed.
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  openFile(event.dataTransfer.files[0]);
};
const address = new URLSearchParams(location.search).get("model");
if (address) openModel(address, () => download(address));
