// Has Mermaid's own parser read a chart, and checks that each TEXT is found in one of its labels.
// usage: node parse_mermaid.js FILE... [-- TEXT...]
import { readFileSync } from "node:fs";
import { JSDOM } from "jsdom";

// Mermaid looks for a document as it is loaded.
globalThis.window = new JSDOM("").window;
globalThis.document = window.document;
const { default: mermaid } = await import("mermaid");

function labelsOf(diagram) {
  if (diagram.type === "sequence") {
    const actors = [...diagram.db.getActors().values()].map((actor) => actor.description);
    return [...actors, ...diagram.db.getMessages().map((message) => message.message)];
  }
  const { nodes, edges } = diagram.db.getData();
  return [...nodes, ...edges].flatMap((item) => [item.label, item.description].flat());
}

// Until it draws, Mermaid keeps a character such as #59; between marks of its own.
function decode(label) {
  return String(label).replace(/\uFB02\u00B0\u00B0(\d+)\u00B6\u00DF/g, (_, code) => String.fromCodePoint(code));
}

const given = process.argv.slice(2);
const split = given.includes("--") ? given.indexOf("--") : given.length;
for (const file of given.slice(0, split)) {
  try {
    const text = readFileSync(file, "utf8");
    await mermaid.parse(text);
    const labels = labelsOf(await mermaid.mermaidAPI.getDiagramFromText(text)).map(decode);
    const lost = given.slice(split + 1).filter((wanted) => !labels.some((label) => label.includes(wanted)));
    if (lost.length > 0) {
      throw new Error(`no label holds ${lost.join(" or ")}`);
    }
  } catch (error) {
    console.error(`${file}: ${error.message}`);
    process.exitCode = 1;
  }
}
