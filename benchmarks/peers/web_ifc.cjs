// SPF to JSON with web-ifc, one line an instance: node web_ifc.cjs IN OUT
const fs = require("node:fs");
const { IfcAPI } = require("web-ifc");

async function main(source, target) {
  const api = new IfcAPI();
  await api.Init();
  const model = api.OpenModel(fs.readFileSync(source));
  const numbers = api.GetAllLines(model);
  const output = fs.openSync(target, "w");
  let lines = [];
  for (let index = 0; index < numbers.size(); index++) {
    lines.push(JSON.stringify(api.GetLine(model, numbers.get(index))), "\n");
    if (lines.length >= 20000) {
      fs.writeSync(output, lines.join(""));
      lines = [];
    }
  }
  fs.writeSync(output, lines.join(""));
  fs.closeSync(output);
}

main(...process.argv.slice(2));
