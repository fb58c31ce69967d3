import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { createPose } from "../../math/pose.js";
import type { DeviceLink } from "../../runtime/client/loop.js";
import { writeInput } from "../../runtime/client/loop.js";
import { InputKind } from "../../runtime/transport/protocol.js";

/** The page's end of the simulated device. Change its fields, then `send`. */
export class SimulatedHandle {
  readonly position = new Vector3();
  readonly rotation = new Quaternion();
  buttons = 0;
  /** A lifted handle touches nothing. It is lifted until it is first put somewhere, and while the pointer hovers. */
  isLifted = true;
  /** Until then it waits at the centre of the workspace. */
  hasMoved = false;

  constructor(private readonly link: DeviceLink) {}

  /** With no `duration`, in seconds, it arrives in about one frame. */
  send(duration = 0): void {
    const pose = createPose(this.position.asArray(), this.rotation.asArray());
    writeInput(this.link, InputKind.handle, pose, this.buttons, duration, this.isLifted);
  }
}
