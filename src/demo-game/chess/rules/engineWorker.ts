import { chooseMove } from "./engine.js";

self.onmessage = ({ data }: MessageEvent<{ fen: string; level: number }>): void => {
  self.postMessage(chooseMove(data.fen, data.level));
};
