/**
 * What the servo loop and the contact query say to each other, as offsets into flat records of doubles.
 * A motion is a displacement and a rotation vector: about the centre of the tool, or the origin of a body.
 */

/** The most bodies that can be within reach of one tool. Beyond that, the farthest are not felt. */
export const MAX_NEAR_BODIES = 128;
export const MAX_CLUSTERS = 8;
/** Four planes are enough to hold one flat face still on another. */
export const PLANES_PER_CLUSTER = 4;
export const MAX_SPRINGS = 16;
export const MAX_REPORTED_PLANES = MAX_CLUSTERS * PLANES_PER_CLUSTER + MAX_SPRINGS;

/** A report starts with its request's header, so the servo loop need not remember what it asked. */
export const Header = {
  /** The client: a tool's id, or minus a dynamic body's. */
  tool: 0,
  time: 1,
  pose: 2,
  /** How the tool is expected to move before this report is replaced. */
  motion: 9,
  /** How far it may stray from that motion. */
  margin: 15,
  /** How far it can move in any direction and meet nothing. */
  clearance: 16,
  viewpoint: 17,
  /** The seconds that the motions are for. */
  horizon: 20,
  placement: 21,
  /** How often the tool has been taken back. A report that adds one says to take it back to the report's pose. */
  rewinds: 22,
  /** The number of bodies in a request, or of planes in a report. */
  count: 23,
  length: 24,
} as const;

export const NearBody = { id: 0, placement: 1, pose: 2, motion: 9, isSphere: 15, stride: 16 } as const;

/** A point of the tool must stay on the outer side of a plane that is fixed to a body. */
export const Plane = {
  /** In the tool's frame. */
  point: 0,
  /** In the body's frame, like `offset`. */
  normal: 3,
  offset: 6,
  body: 7,
  placement: 8,
  /** 1 for a surface; 0 for a coarse bound that only stops unforeseen motion, and is not felt as touch. */
  isSurface: 9,
  /** Its share of its cluster's stiffness. */
  share: 10,
  /** 1 if the body's frame is that of its sphere: at its centre, on the world's axes. */
  isOnSphere: 11,
  /** A `SpringKind`. A spring pushes from a cutoff away, and its plane is the body's true surface. */
  spring: 12,
  stride: 13,
} as const;

/** A fading spring's minimum has gone. */
export const SpringKind = { none: 0, minimum: 1, fading: 2 } as const;

export const REQUEST_LENGTH = Header.length + MAX_NEAR_BODIES * NearBody.stride;
export const REPORT_LENGTH = Header.length + MAX_REPORTED_PLANES * Plane.stride;

export function requestLength(request: Float64Array): number {
  return Header.length + (request[Header.count] | 0) * NearBody.stride;
}

export function reportLength(report: Float64Array): number {
  return Header.length + (report[Header.count] | 0) * Plane.stride;
}

/** Each tool has a slot in the tables that bodies, volumes and effects keep. A gripper has one for each finger. */
export const MAX_TOOLS = 16;
