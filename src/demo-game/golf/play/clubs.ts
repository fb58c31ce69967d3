import type { Models } from "../../stage/models.js";
import type { CourseStage } from "../course/course.js";
import { Refinable } from "./refinable.js";

export const CLUB_NAMES = ["putter", "wedge"] as const;
export type ClubName = (typeof CLUB_NAMES)[number];

/** A scripted swing's greatest speed, in metres a second, and the metres between its sole and the ground. */
export const SWINGS: Record<ClubName, { topSpeed: number; clearance: number }> = {
  putter: { topSpeed: 2.7, clearance: 0.005 },
  wedge: { topSpeed: 3.8, clearance: 0.0015 },
};

/** Kilograms. */
const MASS = 0.3;
/**
 * A slow putter keeps the ball's dimples. Its milled face, like the wedge's grooves, is thousands of contacts, and a query
 * that slow would spoil a stroke. The wedge runs too near the ground for its error to grow with speed.
 */
export const DETAIL = { putter: { tolerance: 0.01, velocityTime: 0.0012 }, wedge: { tolerance: 0.06 } };

/** Each strikes towards its -Z, and has its origin under the middle of its face. They start put away. */
export function createClubs(stage: CourseStage, models: Models): Record<ClubName, Refinable> {
  const create = (name: ClubName): Refinable => {
    const club = new Refinable(stage, models, name, {
      graspable: true,
      mass: MASS,
      detail: DETAIL[name],
    });
    club.node.setEnabled(false);
    return club;
  };
  return { putter: create("putter"), wedge: create("wedge") };
}
