import { element } from "./hud/element.js";
import { startLab } from "./lab/lab.js";

startLab().catch((error: Error) => {
  element("hint").textContent = `The lab could not start: ${error.message}`;
  throw error;
});
