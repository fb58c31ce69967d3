import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { HapticEffect, HapticProxy, Haptics } from "babylon-haptics";
import type { Move, PieceSymbol, Square } from "chess.js";
import type { Shell } from "../../stage/shell.js";
import { whyIllegal } from "../rules/explain.js";
import type { Match } from "../rules/match.js";
import { PIECE_NAMES, SIDE_NAMES } from "../rules/record.js";
import type { ChessSet } from "../scene/chessSet.js";
import type { Piece } from "../scene/piece.js";
import { centreOf, SQUARE, squareUnder } from "../scene/squares.js";
import { Carrier } from "./carrier.js";

/** A legal square's pull: scene metres, newtons a metre at the hand, and newtons. */
const MAGNET = { range: 0.48 * SQUARE, stiffness: 80, maxForce: 0.25 };
/** Metres above the board within which it pulls. */
const MAGNET_HEIGHT = 0.2;

export interface Hold {
  readonly piece: Piece;
  readonly moves: readonly Move[];
  /** There is none when a device holds the piece. */
  readonly carrier: Carrier | undefined;
}

export interface HandHost {
  /** Tells the player why something cannot be done. */
  refuse(reason: string): void;
  /** Resolves to nothing if the player thinks better of it. */
  choosePromotion(): Promise<PieceSymbol | undefined>;
}

/** The player's hand: it picks a piece up, and makes a move of putting it down, whatever moves the hand. */
export class Hand {
  hold: Hold | undefined;
  /** A pawn that waits over the last rank. */
  promoting: Piece | undefined;
  private magnets: HapticEffect[] = [];
  private isGrasping = false;

  constructor(
    private readonly match: Match,
    private readonly set: ChessSet,
    private readonly shell: Pick<Shell, "haptics" | "isMouse">,
    private readonly host: HandHost,
  ) {}

  /** The square that the held piece would be put on. */
  get aim(): Square | undefined {
    return this.hold && squareUnder(this.hold.carrier?.goal ?? this.hold.piece.mesh.position);
  }

  /** Follows what a device's button grasps and releases. */
  watch(haptics: Haptics): void {
    this.cancel();
    haptics.onGraspObservable.add((proxy) => !this.isGrasping && this.takeFromDevice(proxy));
    haptics.onReleaseObservable.add((proxy) => {
      const { hold } = this;
      if (proxy !== hold?.piece.proxy) return;
      // Haptics that are ending let go too, which is no move. They say that they have stopped only afterwards.
      queueMicrotask(() => {
        if (this.hold !== hold) return;
        if (hold.carrier || haptics.deviceState !== "ready") this.cancel();
        else this.drop();
      });
    });
  }

  /** Why a piece may not be moved now, if it may not. */
  objectionTo({ square, placement }: Piece): string | undefined {
    const { chess, end, isComputersTurn } = this.match;
    if (end) return `The game is over. ${end}`;
    if (isComputersTurn) return "Wait for the computer's move.";
    if (!square) return "That piece is out of the game.";
    if (placement.color !== chess.turn()) return `That is not your piece: ${SIDE_NAMES[chess.turn()]} is to move.`;
    return undefined;
  }

  movesOf(piece: Piece): Move[] {
    return this.objectionTo(piece) ? [] : this.match.chess.moves({ square: piece.square, verbose: true });
  }

  /** For the mouse, touch and keys. A piece that is still being baked is carried without being felt. */
  pickUp(piece: Piece): void {
    const objection = this.objectionTo(piece);
    this.cancel();
    if (objection) {
      this.host.refuse(objection);
      return;
    }
    const { cursor } = this.shell.haptics;
    const isFelt = this.shell.isMouse && cursor.canGrasp(piece.proxy);
    this.isGrasping = true;
    try {
      this.take(piece, new Carrier(this.set, piece, isFelt ? cursor : undefined));
    } finally {
      this.isGrasping = false;
    }
    if (isFelt) this.attract(Vector3.Zero());
  }

  /** Plays the move to the square aimed at, or puts the piece back and says why not. */
  drop(): void {
    const { hold, aim: to } = this;
    if (!hold) return;
    const { piece, moves } = hold;
    const move = moves.find((legal) => legal.to === to);
    this.letGo();
    if (move?.promotion) void this.promote(piece, move);
    else if (move) this.match.play(move);
    else {
      this.set.sendHome(piece);
      if (to === piece.square) return;
      const name = PIECE_NAMES[piece.placement.type];
      const reason = this.objectionTo(piece) ?? (to && whyIllegal(this.match.chess, piece.square as Square, to));
      this.host.refuse(reason ?? `That is off the board, so the ${name} goes back.`);
    }
  }

  /** Puts back whatever is in the hand. */
  cancel(): void {
    const piece = this.hold?.piece ?? this.promoting;
    if (!piece) return;
    this.letGo();
    this.promoting = undefined;
    piece.isHeld = false;
    this.set.sendHome(piece);
  }

  private takeFromDevice(proxy: HapticProxy): void {
    const piece = [...this.set.pieces.values()].find((candidate) => candidate.proxy === proxy);
    if (!piece) return;
    this.cancel();
    this.take(piece, undefined);
    this.attract(this.shell.haptics.cursor.position.subtract(piece.mesh.position));
  }

  private take(piece: Piece, carrier: Carrier | undefined): void {
    Object.assign(piece, { isHeld: true, flights: [] });
    piece.mesh.isVisible = true;
    this.hold = { piece, moves: this.movesOf(piece), carrier };
  }

  /** Effects act on the handle, so they are set off from the squares as the grip is from the piece. */
  private attract({ x, z }: Vector3): void {
    this.magnets = [...new Set(this.hold?.moves.map(({ to }) => to))].map((square) => {
      const foot = centreOf(square).addInPlaceFromFloats(x, 0, z);
      const line: [Vector3, Vector3] = [foot, foot.add(new Vector3(0, MAGNET_HEIGHT, 0))];
      return this.shell.haptics.addEffect({ type: "magnet", line, ...MAGNET });
    });
  }

  private letGo(): void {
    const { hold } = this;
    const { cursor } = this.shell.haptics;
    if (!hold) return;
    this.hold = undefined;
    hold.piece.isHeld = false;
    for (const magnet of this.magnets.splice(0)) magnet.dispose();
    if (cursor.grasped !== hold.piece.proxy) return;
    cursor.release();
    if (hold.carrier) cursor.moveTo(cursor.position, { lifted: true });
  }

  private async promote(pawn: Piece, { from, to }: Move): Promise<void> {
    const position = centreOf(to);
    position.y = this.set.clearance(pawn, position, position);
    this.promoting = pawn;
    pawn.isHeld = true;
    pawn.put({ position, rotation: pawn.home.rotation }, "ghost");
    const promotion = await this.host.choosePromotion();
    if (this.promoting !== pawn) return;
    this.cancel();
    if (promotion) this.match.play({ from, to, promotion });
  }
}
