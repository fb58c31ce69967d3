import type { Computer, MoveChoice } from "./players.js";

/** Milliseconds. An instant reply would be made while the player's own piece is still landing, and be missed. */
const SHORTEST_THOUGHT = 600;

/** Thinks in a worker, so that the page keeps drawing. */
export class WorkerComputer implements Computer {
  private worker: Worker | undefined;
  private isThinking = false;

  async think(fen: string, level: number): Promise<MoveChoice> {
    this.worker ??= new Worker(new URL("./engineWorker.ts", import.meta.url), { type: "module" });
    const { worker } = this;
    const answer = new Promise<MoveChoice>((resolve, reject) => {
      worker.onmessage = ({ data }): void => {
        this.isThinking = false;
        resolve(data);
      };
      worker.onerror = ({ message }): void => reject(new Error(message || "its worker could not be loaded"));
    });
    this.isThinking = true;
    worker.postMessage({ fen, level });
    const [move] = await Promise.all([answer, new Promise((resolve) => setTimeout(resolve, SHORTEST_THOUGHT))]);
    return move;
  }

  /** A search cannot be interrupted but by ending its worker. */
  stop(): void {
    if (!this.isThinking) return;
    this.worker?.terminate();
    this.worker = undefined;
    this.isThinking = false;
  }
}
