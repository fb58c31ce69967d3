import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Color } from "chess.js";

/** Radians from overhead. Much lower, and kings hide the pawns before them. */
const TILT = { wide: 0.66, narrow: 0.45 };
/** Metres that must be in view to each side of the middle, and above and below it. */
const EXTENT = { wide: 0.345, crowded: 0.4, narrow: 0.28, tall: 0.275 };
/** Seconds in which the camera covers about two thirds of its way. */
const GLIDE = 0.15;
/** Radians or metres from its seat, at which it has arrived, and at which the user has moved it away. */
const [ARRIVED, STRAYED] = [0.004, 0.03];

/** Seats the camera behind a player, with the whole board in view. The user may then orbit and zoom. */
export class Viewpoint {
  side: Color = "w";
  hasStrayed = false;
  private isGliding = false;
  private isCrowded = false;

  constructor(private readonly camera: ArcRotateCamera) {}

  get isNarrow(): boolean {
    return this.aspect < 1;
  }

  private get aspect(): number {
    return this.camera.getEngine().getAspectRatio(this.camera);
  }

  sit(side: Color): void {
    this.side = side;
    this.isGliding = true;
  }

  /** Steps back when taken pieces need a second row. */
  makeRoom(isCrowded: boolean): void {
    this.isGliding ||= isCrowded !== this.isCrowded;
    this.isCrowded = isCrowded;
  }

  update(seconds: number): void {
    const { camera, isNarrow } = this;
    const towardsSeat = this.side === "w" ? 1 : -1;
    const width = isNarrow ? EXTENT.narrow : this.isCrowded ? EXTENT.crowded : EXTENT.wide;
    const half = Math.max(EXTENT.tall, width / this.aspect);
    const around = (towardsSeat * Math.PI) / 2 - camera.alpha;
    const turn = Math.atan2(Math.sin(around), Math.cos(around));
    const tilt = (isNarrow ? TILT.narrow : TILT.wide) - camera.beta;
    const zoom = half / Math.tan(camera.fov / 2) - camera.radius;
    // Perspective makes the near half larger.
    const shift = new Vector3(0, 0, isNarrow ? 0 : 0.022 * towardsSeat).subtract(camera.target);
    const offBy = Math.hypot(turn, tilt, zoom, shift.length());
    this.hasStrayed = !this.isGliding && offBy > STRAYED;
    if (!this.isGliding) return;
    this.isGliding = offBy > ARRIVED && Number.isFinite(seconds);
    const share = this.isGliding ? 1 - Math.exp(-seconds / GLIDE) : 1;
    camera.alpha += share * turn;
    camera.beta += share * tilt;
    camera.radius += share * zoom;
    camera.target.addInPlace(shift.scale(share));
  }
}
