import { inBothDetails } from "./details.js";
import type { Finish, Model } from "./glb.js";
import { bishop, king, knight, pawn, queen, rook } from "./shapes/chessPieces.js";

const BOXWOOD: Finish = { colour: [0.8, 0.62, 0.38], metallic: 0, roughness: 0.4 };

export function chessSet(): Model[] {
  return inBothDetails({ pawn, rook, knight, bishop, queen, king }, BOXWOOD);
}
