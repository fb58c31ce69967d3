import { element } from "./hud/element.js";
import { say } from "./hud/hint.js";

/** By the address's hash. Each is imported when asked for, so that the landing page does not load Babylon. */
const PAGES = new Map<string, () => Promise<void>>([
  ["chess", async (): Promise<void> => (await import("./chess/chess.js")).startChess()],
  ["golf", async (): Promise<void> => (await import("./golf/golf.js")).startGolf()],
  ["grasp", async (): Promise<void> => (await import("./lab/lab.js")).startLab()],
  ["materials", async (): Promise<void> => (await import("./materials/materialsLab.js")).startMaterialsLab()],
  ["assembly", async (): Promise<void> => (await import("./assembly/assemblyLab.js")).startAssemblyLab()],
  ["tissue", async (): Promise<void> => (await import("./tissue/tissueLab.js")).startTissueLab()],
  ["hands", async (): Promise<void> => (await import("./hands/handsLab.js")).startHandsLab()],
  ["sandbox", async (): Promise<void> => (await import("./sandbox/sandbox.js")).startSandbox()],
  ["examples", async (): Promise<void> => (await import("./examples/examples.js")).startExamples()],
]);

const name = location.hash.slice(1);
const start = PAGES.get(name);
document.body.dataset.page = start ? name : "landing";
element(start ? "app" : "landing").hidden = false;
for (const part of document.querySelectorAll<HTMLElement>("[data-pages]")) {
  part.hidden = !part.dataset.pages?.split(" ").includes(name);
}
const link = [...document.querySelectorAll<HTMLAnchorElement>("nav a")].find(({ hash }) => hash === location.hash);
link?.setAttribute("aria-current", "page");
if (link) document.title = `${link.textContent} · ${document.title}`;
window.addEventListener("hashchange", () => location.reload());

start?.().catch((error: Error) => {
  say(`This page could not start: ${error.message}`);
  throw error;
});
