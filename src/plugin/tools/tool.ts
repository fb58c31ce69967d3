import type { Body } from "../dynamics/body.js";
import type { DynamicSet } from "../dynamics/dynamicSet.js";
import type { Islands } from "../dynamics/islands.js";
import type { Mover, Surroundings } from "../dynamics/mover.js";
import type { Clock } from "../math/clock.js";
import type { VolumeSet } from "../volumes/volumeSet.js";
import type { ContactList } from "./contactList.js";
import type { PointTool } from "./point/pointTool.js";
import type { ToolState } from "./toolState.js";

/** What a tool needs from its simulation. */
export interface ToolWorld extends Surroundings {
  readonly dynamics: DynamicSet;
  readonly islands: Islands;
  readonly volumes: VolumeSet;
  /** The tool with this id, if it is there. */
  toolOf(id: number): Tool | undefined;
}

/** What a device moves. Each stage of a tick is run for every tool before the next. */
export interface Tool {
  readonly state: ToolState;
  /** Its massless points and spheres. */
  readonly tips: readonly PointTool[];
  /** The rigid body that it moves, if it is a line or holds a shape. */
  readonly mover: Mover | undefined;
  /** The body that other tools meet, if it has a mover. It is made when first asked for. */
  solidBody(): Body | undefined;
  /** Puts the tool at the device, at rest, through anything between. It touches nothing in the next step. */
  placeAtDevice(): void;
  /** Takes in where the device is. */
  aim(): void;
  /** Finds its contacts. The islands are then stepped. */
  begin(clock: Clock): void;
  /** Notes what it has touched, and tells the tools among those. */
  settle(): void;
  /** Sets the force and torque that contact and its coupling give the hand. */
  finish(clock: Clock): void;
  /** Adds the contacts that it found in the last tick. */
  listContacts(list: ContactList): void;
}
