import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import { type HapticMaterial, HapticProxy } from "babylon-haptics";
import type { Square } from "chess.js";
import type { Placement } from "../rules/layout.js";
import type { Flight, Pose } from "./flight.js";
import type { PieceKind } from "./pieceKind.js";

const POLISHED: HapticMaterial = { preset: "wood", texture: null };
const UNFELT: HapticMaterial = { sides: "none" };
/** Metres, and the cosine of half the angle, within which a piece counts as in its place. */
const IN_PLACE = { distance: 0.003, cosine: Math.cos(0.05) };
/** Radians from straight ahead. A knight is known by its profile. */
const KNIGHT_TURN = 1.15;

/**
 * Who moves a piece. Havok and the plugin move a `"loose"` one. The game moves the others: a `"fixed"` one is felt as
 * immovable, and a `"ghost"` passes through everything.
 */
type Mode = "loose" | "fixed" | "ghost";

/** One piece: its mesh, its Havok body and its haptic proxy. */
export class Piece {
  readonly proxy: HapticProxy;
  readonly body: PhysicsBody;
  readonly home: Pose;
  /** The hops that the game has yet to make with it. */
  flights: Flight[] = [];
  /** While it is set, the piece is in a player's hand and the set leaves it alone. */
  isHeld = false;
  /** Seconds for which it has been out of place, with nothing touching it. */
  neglected = 0;
  private mode: Mode = "loose";

  constructor(
    readonly mesh: Mesh,
    readonly kind: PieceKind,
    public placement: Placement,
    position: Vector3,
  ) {
    const { color, type, id } = placement;
    const inwards = id.endsWith("1") === (color === "w") ? -1 : 1;
    const yaw = (color === "w" ? 0 : Math.PI) + (type === "n" ? inwards * KNIGHT_TURN : 0);
    this.home = { position, rotation: Quaternion.RotationYawPitchRoll(yaw, 0, 0) };
    mesh.position.copyFrom(position);
    mesh.rotationQuaternion = this.home.rotation.clone();
    this.body = new PhysicsBody(mesh, PhysicsMotionType.DYNAMIC, true, mesh.getScene());
    this.body.shape = kind.solid;
    this.body.setMassProperties({ mass: kind.mass });
    this.proxy = new HapticProxy(mesh, { material: POLISHED, graspable: true });
  }

  get square(): Square | undefined {
    return typeof this.placement.place === "string" ? this.placement.place : undefined;
  }

  get pose(): Pose {
    return { position: this.mesh.position.clone(), rotation: (this.mesh.rotationQuaternion as Quaternion).clone() };
  }

  get isInPlace(): boolean {
    const { mesh, home } = this;
    const cosine = Math.abs(Quaternion.Dot(mesh.rotationQuaternion as Quaternion, home.rotation));
    return Vector3.Distance(mesh.position, home.position) < IN_PLACE.distance && cosine > IN_PLACE.cosine;
  }

  get isLoose(): boolean {
    return this.mode === "loose";
  }

  /** The plugin makes a loose body ANIMATED for as long as the tool touches it. */
  get isTouched(): boolean {
    return this.isLoose && this.body.getMotionType() !== PhysicsMotionType.DYNAMIC;
  }

  /** The plugin gives back a body that it was simulating as DYNAMIC, whatever it was made meanwhile. */
  get standsFast(): boolean {
    return this.mode === "fixed" && this.body.getMotionType() === PhysicsMotionType.ANIMATED;
  }

  /** Puts the piece there, at rest. */
  put({ position, rotation }: Pose, mode: Mode): void {
    const { mesh, body, kind } = this;
    if ((mode === "ghost") !== (this.mode === "ghost")) {
      body.shape = mode === "ghost" ? kind.ghost : kind.solid;
      this.proxy.material = mode === "ghost" ? UNFELT : POLISHED;
    }
    this.mode = mode;
    this.neglected = 0;
    mesh.position.copyFrom(position);
    mesh.rotationQuaternion?.copyFrom(rotation);
    mesh.computeWorldMatrix(true);
    body.setMotionType(mode === "loose" ? PhysicsMotionType.DYNAMIC : PhysicsMotionType.ANIMATED);
    // At once, not before the next step, which a short frame does not have.
    body.disablePreStep = false;
    const havok = mesh.getScene().getPhysicsEngine()?.getPhysicsPlugin() as HavokPlugin;
    havok.setPhysicsBodyTransformation(body, mesh);
    body.disablePreStep = true;
    body.setLinearVelocity(Vector3.ZeroReadOnly);
    body.setAngularVelocity(Vector3.ZeroReadOnly);
  }

  dispose(): void {
    for (const { mesh } of this.mesh.getLODLevels()) mesh?.dispose();
    this.mesh.dispose();
  }
}
