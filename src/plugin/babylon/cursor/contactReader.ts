import { Vector2, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { SampleTail, tailIn } from "../../runtime/transport/protocol.js";
import { Contact } from "../../tools/contactList.js";
import { findContactPlace } from "../../tools/contactPlace.js";
import { subMeshRuns } from "../proxy/nodeGeometry.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import type { ProxyBody } from "../proxy/proxyBody.js";
import type { Cursor } from "./cursor.js";
import type { HapticContact } from "./hapticCursor.js";

/** Names what a sample's contacts are on, in the scene's terms. */
export class ContactReader {
  /** `cursors` is every cursor of the scene. */
  constructor(
    private readonly bodies: ProxyBodies,
    private readonly cursors: readonly Cursor[],
  ) {}

  /** `id` is a body's, or minus a tool's. A tool that holds nothing has no body. */
  bodyOf(id: number): ProxyBody | undefined {
    return id > 0 ? this.bodies.byId.get(id) : this.cursorOf(id)?.held;
  }

  read(sample: Float64Array): HapticContact[] {
    const tail = tailIn(sample);
    const starts = Array.from(
      { length: sample[tail + SampleTail.contactCount] },
      (_, i) => tail + SampleTail.contacts + i * Contact.stride,
    );
    return starts.flatMap((at) => {
      const id = sample[at + Contact.body];
      const [body, cursor] = [this.bodyOf(id), this.cursorOf(id) ?? null];
      if (!body && !cursor) return [];
      const [point, normal, force] = [Contact.point, Contact.normal, Contact.force].map((field) =>
        Vector3.FromArray(sample, at + field),
      );
      return { proxy: body?.proxy ?? null, cursor, point, normal, force, ...placeOn(body, sample, at + Contact.local) };
    });
  }

  private cursorOf(id: number): Cursor | undefined {
    return this.cursors.find(({ spec }) => spec.id === -id);
  }
}

function placeOn(
  body: ProxyBody | undefined,
  sample: Float64Array,
  at: number,
): Pick<HapticContact, "mesh" | "faceId" | "subMeshId" | "thinInstanceIndex" | "uv"> {
  const place = body?.shape && findContactPlace(body.shape, sample, at);
  const run = place && body.faces.findLast(({ start }) => start <= place.faceId);
  if (!place || !run) return { mesh: null, faceId: -1, subMeshId: -1, thinInstanceIndex: -1, uv: null };
  const { mesh, start, perCopy } = run;
  const faceId = (place.faceId - start) % perCopy;
  return {
    mesh,
    faceId,
    subMeshId: subMeshRuns(mesh).findIndex((own) => faceId >= own.start && faceId < own.start + own.count),
    thinInstanceIndex: mesh.hasThinInstances ? Math.floor((place.faceId - start) / perCopy) : -1,
    uv: place.uv && mesh.isVerticesDataPresent("uv") ? Vector2.FromArray(place.uv) : null,
  };
}
