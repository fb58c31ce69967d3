import type { Material } from "@babylonjs/core/Materials/material.js";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Color, Move, PieceSymbol, Square } from "chess.js";
import { createFinish } from "../../stage/finish.js";
import { copyModel, type Models, paintModel } from "../../stage/models.js";
import type { Placement } from "../rules/layout.js";
import { PIECE_NAMES, SIDE_NAMES } from "../rules/record.js";
import { createBoard, RIM, type SetStage } from "./board.js";
import { Flight, type Pose } from "./flight.js";
import { Piece } from "./piece.js";
import { PieceKind } from "./pieceKind.js";
import { centreOf, levelDistance, positionOf } from "./squares.js";

/** Shapes are baked in the order of first use, so the most used come first and the slowest last. */
const BAKE_ORDER = Object.keys(PIECE_NAMES);
/** Seconds for which a knocked piece is left to roll. */
const PATIENCE = 1.8;
/** Metres left between a moving piece and those that it passes. */
const GAP = 0.004;
/** A promoted piece comes down from this height after this many seconds, by when its pawn has been and gone. */
const ARRIVAL = { height: 0.1, delay: 0.45 };

/** The board and the pieces, which it keeps where the game says they are. It needs Havok, but no page. */
export class ChessSet {
  readonly pieces = new Map<string, Piece>();
  /** While it is set, pieces stand fast and cannot be grasped. */
  isFixed = false;
  /** Puts taken pieces at the board's ends, from the next `arrange`. */
  isNarrow = false;
  onLanding: (piece: Piece) => void = () => {};
  private readonly kinds = new Map<PieceSymbol, PieceKind>();
  private readonly woods: Record<Color, Material>;

  constructor(
    private readonly stage: SetStage,
    models: Models,
    layout: readonly Placement[],
  ) {
    createBoard(stage);
    this.woods = {
      w: createFinish(stage, "boxwood", { colour: "#fbeed2", roughness: 0.33 }),
      b: createFinish(stage, "ebony", { colour: stage.isPlain ? "#463a35" : "#2b2220", roughness: 0.27 }),
    };
    for (const [type, name] of Object.entries(PIECE_NAMES) as [PieceSymbol, string][]) {
      this.kinds.set(type, new PieceKind(type, models(name)));
      models(name).setEnabled(false);
    }
    const order = ({ type }: Placement): number => BAKE_ORDER.indexOf(type);
    for (const placement of layout.toSorted((one, other) => order(one) - order(other))) this.add(placement);
  }

  pieceOn(square: Square | undefined): Piece | undefined {
    return square && [...this.pieces.values()].find((piece) => piece.square === square);
  }

  /** Sends every piece to its place. If `move` promotes a pawn, it calls at the last rank before it leaves the board. */
  arrange(layout: readonly Placement[], move?: Move): void {
    for (const [id, piece] of this.pieces) {
      if (layout.some((placement) => placement.id === id)) continue;
      this.pieces.delete(id);
      piece.dispose();
    }
    const arrivals = layout.filter(({ id }) => !this.pieces.has(id));
    const moved = [...this.pieces.values()].flatMap((piece) => {
      const wasOnBoard = piece.square !== undefined;
      piece.placement = layout.find(({ id }) => id === piece.placement.id) as Placement;
      const position = positionOf(piece.placement, this.isNarrow);
      const isThere = position.equals(piece.home.position) && (piece.flights.length > 0 || piece.isInPlace);
      piece.home.position.copyFrom(position);
      const isPromoted = wasOnBoard && !piece.square && piece.placement.color === move?.color;
      return isThere || piece.isHeld ? [] : [{ piece, via: isPromoted ? move?.to : undefined }];
    });
    for (const { piece, via } of moved) this.sendHome(piece, via);
    for (const placement of arrivals) {
      const piece = this.add(placement);
      const above = { ...piece.home, position: piece.home.position.add(new Vector3(0, ARRIVAL.height, 0)) };
      piece.flights = [new Flight(above, piece.home, 0, ARRIVAL.delay)];
      piece.mesh.isVisible = false;
    }
  }

  sendHome(piece: Piece, via?: Square): void {
    const stops = [piece.pose, ...(via ? [{ ...piece.home, position: centreOf(via) }] : []), piece.home];
    piece.mesh.isVisible = true;
    piece.flights = stops.slice(1).map((to: Pose, leg) => {
      const from = stops[leg];
      const hop = Math.min(2 * RIM, levelDistance(from.position, to.position));
      return new Flight(from, to, Math.max(hop, this.clearance(piece, from.position, to.position, true)));
    });
    piece.put(stops[0], "ghost");
  }

  /** How high a piece's base must be to go from one point to another over the rest, or over those that are staying. */
  clearance(piece: Piece, from: Vector3, to: Vector3, ignoresMovers = false): number {
    const way = to.subtract(from).multiplyByFloats(1, 0, 1);
    let highest = 0;
    for (const other of this.pieces.values()) {
      if (other === piece || (ignoresMovers && !other.isInPlace)) continue;
      const { position } = other.mesh;
      const share = Math.min(1, Math.max(0, Vector3.Dot(position.subtract(from), way) / (way.lengthSquared() || 1)));
      const height = other.kind.heightAt(levelDistance(position, from.add(way.scale(share))) - piece.kind.radius - GAP);
      if (height > 0) highest = Math.max(highest, position.y + height + GAP);
    }
    return highest;
  }

  /** The first piece, of those that `accepts`, whose outline a ray comes within `margin` of. */
  pick(origin: Vector3, direction: Vector3, margin: number, accepts: (piece: Piece) => boolean): Piece | undefined {
    let first: { piece?: Piece; distance: number } = { distance: Number.POSITIVE_INFINITY };
    for (const piece of [...this.pieces.values()].filter(accepts)) {
      const toLocal = Matrix.Invert(piece.mesh.getWorldMatrix());
      const local = Vector3.TransformCoordinates(origin, toLocal);
      const distance = piece.kind.hit(local, Vector3.TransformNormal(direction, toLocal), margin);
      if (distance < first.distance) first = { piece, distance };
    }
    return first.piece;
  }

  /** Call it in each frame, after Havok has stepped and before the plugin reads the nodes. */
  update(seconds: number): void {
    for (const piece of this.pieces.values()) {
      if (piece.proxy.graspable === this.isFixed) piece.proxy.graspable = !this.isFixed;
      if (piece.isHeld) continue;
      if (piece.flights.length > 0) this.fly(piece, seconds);
      else if (this.isFixed ? !piece.standsFast : !piece.isLoose) this.land(piece);
      else piece.neglected = piece.isInPlace || piece.isTouched ? 0 : piece.neglected + seconds;
      if (piece.neglected > PATIENCE && !this.isHomeTaken(piece, true)) this.sendHome(piece);
    }
  }

  private fly(piece: Piece, seconds: number): void {
    const [flight] = piece.flights;
    piece.put(flight.advance(seconds), "ghost");
    piece.mesh.isVisible = !flight.isWaiting;
    if (!flight.isOver) return;
    piece.flights.shift();
    this.onLanding(piece);
  }

  /** A piece stays a ghost while another is in its place, or the two would burst apart. */
  private land(piece: Piece): void {
    piece.put(piece.home, this.isFixed ? "fixed" : this.isHomeTaken(piece, false) ? "ghost" : "loose");
  }

  private isHomeTaken(piece: Piece, byHeldOnly: boolean): boolean {
    return [...this.pieces.values()].some((other) => {
      if (other === piece || !other.isLoose || (byHeldOnly ? !other.isHeld : other.isInPlace)) return false;
      const { centerWorld, radius } = other.mesh.getBoundingInfo().boundingSphere;
      const reach = piece.kind.radius + (other.isHeld ? other.kind.radius + GAP : radius);
      return levelDistance(centerWorld, piece.home.position) < reach;
    });
  }

  private add(placement: Placement): Piece {
    const kind = this.kinds.get(placement.type) as PieceKind;
    const name = `${SIDE_NAMES[placement.color]} ${PIECE_NAMES[placement.type]} ${placement.id.slice(2)}`;
    const mesh = copyModel(kind.model, name);
    paintModel(mesh, this.woods[placement.color]);
    this.stage.castShadow(mesh);
    const piece = new Piece(mesh, kind, placement, positionOf(placement, this.isNarrow));
    this.pieces.set(placement.id, piece);
    return piece;
  }
}
