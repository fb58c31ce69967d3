import { element } from "./hud/element.js";

const LABS = {
  grasp: async (): Promise<void> => (await import("./lab/lab.js")).startLab(),
  materials: async (): Promise<void> => (await import("./materials/materialsLab.js")).startMaterialsLab(),
};

const name = location.hash === "#materials" ? "materials" : "grasp";
for (const part of document.querySelectorAll<HTMLElement>("[data-lab]")) part.hidden = part.dataset.lab !== name;
document.querySelector(`nav a[href="#${name}"]`)?.setAttribute("aria-current", "page");
window.addEventListener("hashchange", () => location.reload());

LABS[name]().catch((error: Error) => {
  element("hint").textContent = `The lab could not start: ${error.message}`;
  throw error;
});
