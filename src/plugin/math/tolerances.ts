/**
 * Every tolerance that decides how contact feels. Lengths marked "at the hand" are metres of device
 * travel, and are multiplied by the workspace scale; the others are fractions of a shape's size.
 */

/** Vertices closer than this fraction of the mesh's size are one vertex. About float32's resolution. */
export const WELD_FRACTION = 1e-7;

/** A held object rests this far from a surface, at the hand. Contact normals need a gap to be defined. */
const SKIN = 1e-4;
/** The skin of a very small object is at most this fraction of its radius. */
const SKIN_RADIUS_FRACTION = 0.005;
/** With springs at local minima it is at most this fraction of their cutoff, which by default is this, at the hand. */
export const SKIN_CUTOFF_FRACTION = 0.1;
export const DEFAULT_CUTOFF = 0.002;
/** In a close fit the gap is this fraction of the skin, and with `contact: "field"` the skin itself is cut to the second. */
export const FITTED_SKIN = 0.5;
export const FIELD_SKIN = 0.25;
/** A verified path keeps this fraction of the skin between the full-resolution surfaces. */
export const PATH_MARGIN = 0.25;

/** The point tool rests this far from a surface, at the hand. */
export const POINT_SKIN = 2e-6;

/** The highest texture, at the hand. */
export const MAX_TEXTURE_HEIGHT = 0.005;
/** The K of Ho, Basdogan and Srinivasan 1999: at most this many heights of the depth push along the texture's normal. */
export const TILTED_HEIGHTS = 1.5;
/** Held objects feel textures that are together at least this high, at the hand. Lower ones are lost in the skin. */
export const LEAST_HELD_RELIEF = SKIN;
/** They sample a texture no more finely than this, at the hand. */
export const FINEST_TEXTURE_SPACING = 1e-4;

/** The length of a line's end, at the hand, that is felt by a ray along the line rather than as shaft. */
export const TIP_LENGTH = 2e-3;

/** Default error allowed in a CLOD contact, as a fraction of the smaller radius (Otaduy 2004, section 3.5.2). */
export const DEFAULT_CONTACT_TOLERANCE = 0.025;
/** The same between a dynamic body and others. The error is a gap, which would show when a physics engine hands it over. */
export const DYNAMIC_CONTACT_TOLERANCE = 0.005;
/** In exact contact a patch stands in for its triangles only if it is within this fraction of the skin of them. */
export const EXACT_TOLERANCE = 1e-3;
/** A vertex's support area is the surface within this fraction of the radius of its tangent plane. */
export const SUPPORT_DEPTH = 0.005;

/** An object that starts overlapping another is moved out if this fraction of its radius is enough. */
export const SHALLOW_OVERLAP = 0.1;
/** Metres per second, at the hand, at which a tool found too close to a surface is moved back out. */
export const RECOVERY_SPEED = 0.25;
/** The same for a dynamic body. It is slow, because the body keeps that speed. */
export const SETTLING_SPEED = 0.01;
/** Metres per second, at the hand. A slower impact does not bounce, or nothing would come to rest. */
export const BOUNCE_SPEED = 0.05;

/** Contacts are gathered for a tool that may start moving at this many metres per second, at the hand. */
export const UNFORESEEN_SPEED = 0.1;
/** The least and the most that the contact query looks ahead, at the hand. */
export const SHORTEST_LOOKAHEAD = 2e-4;
export const LONGEST_LOOKAHEAD = 0.05;
/** The tool may stray from its expected motion by this fraction of that motion. */
export const STRAYING = 0.25;
/** However late its reports are, it looks no farther than this for motion that it does not expect. */
export const WIDEST_UNFORESEEN = 1.5e-3;
/** Planes are linear, and a tool that turns as it slides is not. It may go this far wrong on one report. */
export const CURVATURE_ERROR = 1.5e-4;

/** The resting gap, in world units, of a tool of this radius at this workspace scale. */
export function skinFor(radius: number, scale: number): number {
  return Math.min(SKIN * scale, SKIN_RADIUS_FRACTION * radius);
}
