// Files by drag and drop or from the file chooser. A dropped folder gives the files directly inside it.

import { button, h } from "../dom.js";

export function fileChooser(label, onFiles, attributes) {
  const input = h("input", { type: "file", multiple: true, hidden: true });
  input.addEventListener("change", () => {
    if (input.files.length) onFiles([...input.files]);
    input.value = "";
  });
  return [button(label, () => input.click(), attributes), input];
}

export function acceptDrops(target, onFiles, signal) {
  const listen = (type, listener) => addEventListener(type, listener, { signal });
  listen("dragover", (event) =>
    target.classList.toggle("dropping", event.dataTransfer.types.includes("Files")),
  );
  listen("dragleave", (event) => event.relatedTarget || target.classList.remove("dropping"));
  listen("drop", async (event) => {
    target.classList.remove("dropping");
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    const files = (await Promise.all(items.map(filesOf))).flat();
    if (files.length) onFiles(files);
  });
}

async function filesOf(item) {
  const entry = item.webkitGetAsEntry();
  if (!entry?.isDirectory) return [item.getAsFile()];
  const reader = entry.createReader();
  const entries = [];
  while (true) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) break;
    entries.push(...batch.filter((inner) => inner.isFile && !inner.name.startsWith(".")));
  }
  return Promise.all(entries.map((inner) => new Promise((resolve, reject) => inner.file(resolve, reject))));
}
