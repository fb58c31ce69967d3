/** Everything that a page may tell the bridge. The ranges are those that the plugin itself lets through, or wider. */

import * as v from "valibot";
import { filterEntries } from "../../collision/filter.js";
import { MAX_DEVICES } from "../../devices/device.js";
import { Value } from "../../materials/effect.js";
import { MAX_IMAGE_SIZE } from "../../materials/image.js";
import { ANY_BULGE } from "../../materials/material.js";
import { MAX_MATERIAL_PARTS } from "../../materials/materialParts.js";
import { createPose, POSE_FIELDS, ROTATION } from "../../math/pose.js";
import { MAX_TEXTURE_HEIGHT } from "../../math/tolerances.js";
import { fields, flag, numberFrom, oneOf, parse, rotation, text, vector } from "../../math/validation.js";
import { Input, InputKind, KINDS } from "../../runtime/transport/protocol.js";
import { decode, type PageMessage } from "../../runtime/transport/wire.js";
import { BAKE_STAGES } from "../../shapes/bake.js";
import { TOOL_KINDS } from "../../tools/toolSpec.js";
import { heldEntries, stiffnessSchema } from "../../world/options.js";
import { INPUT_BATCH } from "../bridgeClient.js";
import { latticeSchema } from "./latticeSchema.js";

const upTo = (most: number): v.GenericSchema<number> =>
  v.custom(
    (value) => Number.isInteger(value) && v.is(numberFrom(0, most), value),
    `must be a whole number from 0 to ${most}`,
  );
const id = upTo(2 ** 30);
const scale = numberFrom(1e-9, 1e12);
const fraction = numberFrom(0, 1);
/** A body's id, or minus a tool's. */
const signedId = v.pipe(numberFrom(-(2 ** 30), 2 ** 30), v.integer("must be a whole number"));
const device = v.optional(upTo(MAX_DEVICES - 1));
const isBounded = (value: number): boolean => Math.abs(value) <= 1e12;

function doubles(what: string, isValid: (values: Float64Array) => boolean): v.GenericSchema<Float64Array> {
  return v.custom(
    (value) => value instanceof Float64Array && value.every(isBounded) && isValid(value),
    `must be ${what}`,
  );
}

const threeDoubles = doubles("three numbers", (values) => values.length === 3);
const isPose = (values: Float64Array): boolean =>
  v.is(vector, values.subarray(0, ROTATION)) && v.is(rotation, values.subarray(ROTATION, POSE_FIELDS));
/** Its matrix is worked out afresh, so that it cannot disagree. */
const pose = v.pipe(
  doubles("a pose", isPose),
  v.transform((values) => createPose(values, values.subarray(ROTATION))),
);

function areInputs(records: Float64Array): boolean {
  if (records.length % Input.length !== 0 || records.length > INPUT_BATCH * Input.length) return false;
  for (let at = 0; at < records.length; at += Input.length) {
    const [kind, value] = [records[at + Input.kind], records[at + Input.value]];
    if (
      !v.is(upTo(KINDS * MAX_DEVICES - 1), kind) ||
      kind % KINDS > InputKind.opening ||
      !isPose(records.subarray(at + Input.pose))
    )
      return false;
    if (!v.is(kind % KINDS === InputKind.workspace ? scale : kind % KINDS === InputKind.opening ? fraction : id, value))
      return false;
  }
  return true;
}

const field = (most: number): v.GenericSchema =>
  v.optional(
    v.pipe(
      fields({
        grid: id,
        mapping: upTo(6),
        axis: upTo(2),
        transform: doubles("six numbers", (values) => values.length === 6),
        clamps: upTo(3),
        tileSize: numberFrom(0, 100),
        featureSize: numberFrom(0, 1),
        low: numberFrom(0, most),
        high: numberFrom(0, most),
      }),
      v.check((given) => given.mapping < 5 || Math.min(given.tileSize, given.featureSize) >= 1e-4, "needs a size"),
    ),
  );

const materialEntries = {
  hardness: numberFrom(0, 1),
  staticFriction: numberFrom(0, 10),
  dynamicFriction: numberFrom(0, 10),
  restitution: numberFrom(0, 1),
  frictionMap: field(1),
  texture: field(MAX_TEXTURE_HEIGHT),
  relief: numberFrom(0, MAX_TEXTURE_HEIGHT),
  meshDetail: numberFrom(0, 1),
  creaseCosine: numberFrom(0, 1),
  sides: upTo(3),
  dentDepth: numberFrom(0, 0.05),
  dentRadius: numberFrom(0, 0.5),
  dentRecovery: numberFrom(0, 3600),
  popThrough: numberFrom(0, 1000),
  tapStrength: numberFrom(0, 20),
  tapFrequency: numberFrom(0, 400),
  tapDecay: numberFrom(0, 0.1),
  greatestBulge: v.optional(numberFrom(1e-6, ANY_BULGE)),
};
const partsOf = (most: number, own: v.GenericSchema): v.GenericSchema =>
  v.optional(
    v.pipe(
      v.array(fields({ start: upTo(2 ** 31), count: upTo(2 ** 31), material: own }), "must be a list"),
      v.maxLength(most, `can have at most ${most}`),
    ),
  );
const material = fields({
  ...materialEntries,
  parts: partsOf(MAX_MATERIAL_PARTS, fields({ ...materialEntries, parts: partsOf(0, v.never()) })),
});

const grid = v.pipe(
  fields({
    key: text,
    width: upTo(MAX_IMAGE_SIZE),
    height: upTo(MAX_IMAGE_SIZE),
    values: v.instance(Float32Array, "must be floats"),
  }),
  v.check(
    ({ width, height, values }) =>
      values.length > 0 && values.length === width * height && values.every((value) => value >= 0 && value <= 1),
    "must have a number from 0 to 1 for each pixel",
  ),
);

/** A negative stiffness or damping would drive the handle away. */
const areEffectValues = (values: Float64Array): boolean =>
  values.length === Value.length &&
  [Value.strength, Value.maxForce, Value.range, Value.frequency, Value.radius].every((at) => values[at] >= 0);
const effect = fields({
  type: upTo(5),
  target: upTo(3),
  values: doubles(`${Value.length} numbers, with no negative size`, areEffectValues),
  surface: v.optional(id),
  container: v.optional(id),
});

const toolSpec = fields({
  id,
  kind: oneOf(TOOL_KINDS),
  pose,
  grip: pose,
  scale,
  stiffness: stiffnessSchema,
  maxForce: numberFrom(1e-6, 1e6),
  length: numberFrom(1e-12, 1e12),
  weight: threeDoubles,
  ...heldEntries,
  cutoff: numberFrom(1e-12, 1e12),
  radius: v.optional(numberFrom(0, 1e12), 0),
  opening: v.optional(numberFrom(0, 1e12), 0),
  holds: v.optional(id, 0),
  isInstrument: v.optional(flag, false),
  ...filterEntries,
});

const dynamicSpec = fields({
  mass: numberFrom(1e-12, 1e12),
  centreOfMass: threeDoubles,
  inertia: doubles("nine numbers", (values) => values.length === 9),
  gravity: threeDoubles,
  grip: v.optional(
    fields({ staticFriction: numberFrom(0, 10), dynamicFriction: numberFrom(0, 10), restitution: numberFrom(0, 1) }),
  ),
});

const ENTRIES: Record<PageMessage["type"], v.ObjectEntries> = {
  mesh: {
    id,
    positions: v.instance(Float64Array, "must be doubles"),
    indices: v.instance(Uint32Array, "must be words"),
    uvs: v.instance(Float32Array, "must be floats"),
    faceIds: v.optional(v.instance(Uint32Array, "must be words")),
  },
  stage: { stage: oneOf([...BAKE_STAGES, "field"]) },
  inputs: { records: doubles(`at most ${INPUT_BATCH} whole inputs`, areInputs) },
  dropShape: { id },
  body: { id, shape: id, pose, material, isScenery: v.optional(flag), ...filterEntries },
  filter: { id: signedId, ...filterEntries },
  reshape: { id, shape: id },
  dynamics: { id, spec: v.optional(dynamicSpec) },
  material: { id: signedId, material },
  volume: { id, lattice: v.optional(latticeSchema) },
  resendVoxels: {},
  dropBody: { id },
  tool: { spec: toolSpec, shape: v.optional(id), material: v.optional(material), isReshaped: v.optional(flag), device },
  grid: { id, grid },
  dropGrid: { id },
  effect: { id, spec: effect },
  dropEffect: { id },
  hold: { reason: oneOf(["isHalted", "isHidden", "isClutched"]), isOn: flag, device },
  ping: { id },
  stop: {},
};
const typeSchema = oneOf(Object.keys(ENTRIES) as PageMessage["type"][]);

function devicesNamedIn(message: PageMessage): number[] {
  if (message.type !== "inputs") return ["device" in message ? (message.device ?? 0) : 0];
  return Array.from(
    message.records.filter((_, at) => at % Input.length === Input.kind),
    (kind) => Math.floor(kind / KINDS),
  );
}

/** Throws an error that names what is wrong. `devices` is how many the bridge has. */ export function readPageMessage(
  bytes: Uint8Array,
  devices: number,
): PageMessage {
  const message = decode(bytes) as { type?: unknown } | null;
  const type = parse("A message", typeSchema, message?.type, "type");
  const checked = parse(`A ${type} message`, fields({ type: typeSchema, ...ENTRIES[type] }), message) as PageMessage;
  const absent = devicesNamedIn(checked).find((index) => index >= devices);
  if (absent !== undefined) throw new RangeError(`A ${type} message: there is no device ${absent}`);
  return checked;
}
