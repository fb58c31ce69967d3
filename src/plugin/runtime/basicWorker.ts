/** The script of a worker without the drivers, which an app that has only the mouse should not load. */
import { startServing } from "./serve.js";

startServing();
