import { create, createButton } from "./element.js";

/** A button that opens files, which may also be dropped anywhere on the page. */
export function createFileButton(label: string, open: (files: File[]) => void): HTMLElement {
  const input = create("input", { type: "file", multiple: true, hidden: true, id: "files" });
  input.onchange = (): void => {
    if (input.files?.length) open([...input.files]);
    input.value = "";
  };
  window.addEventListener("dragover", (event) => event.preventDefault());
  window.addEventListener("drop", (event) => {
    event.preventDefault();
    if (event.dataTransfer?.files.length) open([...event.dataTransfer.files]);
  });
  return create(
    "div",
    { className: "row" },
    createButton(label, () => input.click()),
    input,
  );
}

export function saveFile(name: string, contents: Blob): void {
  const href = URL.createObjectURL(contents);
  create("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
