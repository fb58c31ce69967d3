import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import { PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape.js";
import { HapticProxy } from "babylon-haptics";
import { copyModel, type Models } from "../../stage/models.js";
import type { Stage } from "../../stage/stage.js";
import { HOLES, type Hole, type Obstacle } from "./holes.js";
import { heightAt, OBSTACLES } from "./layout.js";
import { type Feel, LIES } from "./lies.js";
import { type Looks, mapFromAbove } from "./looks.js";

export type CourseStage = Pick<Stage, "scene" | "castShadow">;

const TURF = { friction: 0.7, restitution: 0.25 };
const TIMBER = { friction: 0.05, restitution: 0.72 };
const WOOD: Feel = { preset: "wood" };
/** Metres. The flag is lifted this high while the ball is this near. */
const FLAG = { lift: 0.2, range: 0.5 };

/** One hole in the scene: what is drawn, what Havok collides with, and what is felt. */
export class Course {
  readonly hole: Hole;
  private readonly nodes: TransformNode[] = [];
  private readonly shapes: PhysicsShapeMesh[] = [];
  private readonly feels = new Map<HapticProxy, Feel>();
  private readonly flag: Mesh;

  constructor(
    private readonly stage: CourseStage,
    private readonly models: Models,
    private readonly looks: Looks,
    readonly index: number,
  ) {
    const part = (name: string): string => `hole${index + 1}-${name}`;
    this.hole = HOLES[index];
    for (const lie of ["green", "rough", "sand"] as const) this.feel(this.show(part(lie), lie), LIES[lie].feel);
    const ground = new TransformNode("ground", stage.scene);
    this.nodes.push(ground);
    this.collide(ground, models(part("ground")), PhysicsMotionType.STATIC, TURF);
    this.addTimber(this.show(part("walls"), "walls"), PhysicsMotionType.STATIC);
    this.show(part("liner"), "liner");
    stage.castShadow(this.show(part("scenery"), "painted"));
    this.flag = this.show("flag", "painted");
    this.flag.position.set(this.hole.cup[0], heightAt(this.hole, ...this.hole.cup), this.hole.cup[1]);
    stage.castShadow(this.flag);
    if (this.hole.obstacle) this.addObstacle(this.hole.obstacle);
  }

  /** While it is off, no tool feels the hole. */
  setFelt(isFelt: boolean): void {
    for (const [proxy, feel] of this.feels) proxy.material = isFelt ? feel : { ...feel, sides: "none" };
  }

  /** `ease` is the part of the way that the flag goes in this frame. */
  tendFlag(ball: Vector3, ease: number): void {
    const { position } = this.flag;
    const isNear = Math.hypot(ball.x - position.x, ball.z - position.z) < FLAG.range;
    position.y += ease * (heightAt(this.hole, ...this.hole.cup) + (isNear ? FLAG.lift : 0) - position.y);
  }

  dispose(): void {
    for (const item of [...this.nodes, ...this.shapes]) item.dispose();
  }

  private show(name: string, look: keyof Looks): Mesh {
    const mesh = copyModel(this.models(name), name.replace(/^hole\d+-/, ""));
    if (look !== "painted") mapFromAbove(mesh);
    mesh.material = this.looks[look];
    this.nodes.push(mesh);
    return mesh;
  }

  private feel(mesh: Mesh, feel: Feel): void {
    this.feels.set(new HapticProxy(mesh, { material: feel }), feel);
  }

  private collide(node: TransformNode, mesh: Mesh, motion: PhysicsMotionType, material: typeof TURF): PhysicsBody {
    const shape = Object.assign(new PhysicsShapeMesh(mesh, this.stage.scene), { material });
    this.shapes.push(shape);
    node.computeWorldMatrix(true);
    return Object.assign(new PhysicsBody(node, motion, false, this.stage.scene), { shape });
  }

  private addTimber(mesh: Mesh, motion: PhysicsMotionType): PhysicsBody {
    const body = this.collide(mesh, mesh, motion, TIMBER);
    this.feel(mesh, { ...WOOD, restitution: TIMBER.restitution });
    this.stage.castShadow(mesh);
    return body;
  }

  private addObstacle({ kind, at: [x, z], speed }: Obstacle): void {
    const { pivot, axis } = OBSTACLES[kind];
    const foot = new Vector3(x, heightAt(this.hole, x, z), z);
    if (kind === "windmill") {
      this.addTimber(Object.assign(this.show("windmill", "painted"), { position: foot }), PhysicsMotionType.STATIC);
    }
    const rotor = this.show(kind === "windmill" ? "sails" : "spinner", "painted");
    rotor.position = foot.add(Vector3.FromArray(pivot));
    rotor.rotationQuaternion = Quaternion.Identity();
    const body = this.addTimber(rotor, PhysicsMotionType.ANIMATED);
    body.setMassProperties({ centerOfMass: Vector3.Zero() });
    body.setAngularDamping(0);
    body.setAngularVelocity(Vector3.FromArray(axis).scale(speed));
  }
}
