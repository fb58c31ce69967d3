import source from "virtual:haptics-worker";
import { inlineWorkers } from "./workerHandle.js";

export const createDriverWorker = inlineWorkers(source);
