/** A splined shaft and the hub that it slides into, both along X. The hub's mouth is at x = 0, and so is the shaft's nose. */
import type { PlanePoint } from "./outline.js";
import { CrossSection, Manifold, type Solid } from "./solid.js";

/** Millimetres. */
const RADIUS = 12;
const SPLINE = 2;
const CLEARANCE = 0.5;
const HUB = { radius: 24, length: 28, lead: 6 };
const SHAFT = { length: 44, nose: 8 };
const SPLINES = 6;
const SEGMENTS = 60;

const section = new CrossSection([
  Array.from({ length: SEGMENTS }, (_, i): PlanePoint => {
    const angle = (2 * Math.PI * i) / SEGMENTS;
    const radius = RADIUS + SPLINE * Math.cos(SPLINES * angle);
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  }),
]);

const alongX = (solid: Solid): Solid => solid.rotate(0, 90, 0);

export function shaft(): Solid {
  const { length, nose } = SHAFT;
  const taper = Manifold.cylinder(nose, RADIUS + SPLINE + 0.1, RADIUS - SPLINE - 1, SEGMENTS).translate(0, 0, -nose);
  const barrel = Manifold.cylinder(length - nose, 2 * RADIUS, 2 * RADIUS, 8).translate(0, 0, -length);
  const splined = section.extrude(length).translate(0, 0, -length).intersect(taper.add(barrel));
  const flange = Manifold.cylinder(5, 19, 19, SEGMENTS).translate(0, 0, -length - 5);
  const grip = Manifold.cylinder(26, 10, 8, 8).translate(0, 0, -length - 31);
  return alongX(Manifold.union([splined, flange, grip]));
}

export function hub(): Solid {
  const { radius, length, lead } = HUB;
  const bore = section
    .offset(CLEARANCE, "Miter")
    .extrude(length + 2)
    .translate(0, 0, -1);
  const mouth = Manifold.cylinder(lead, RADIUS + SPLINE + 3, RADIUS - SPLINE, SEGMENTS).translate(0, 0, -0.01);
  return alongX(Manifold.cylinder(length, radius, radius, SEGMENTS).subtract(bore).subtract(mouth));
}
