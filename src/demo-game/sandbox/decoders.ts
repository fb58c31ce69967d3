import dracoBinaryUrl from "@babylonjs/core/assets/Draco/draco_decoder_gltf.wasm?url";
import dracoUrl from "@babylonjs/core/assets/Draco/draco_wasm_wrapper_gltf.js?url";
import meshoptUrl from "@babylonjs/core/assets/meshopt/meshopt_decoder.js?url";
import { DracoDecoder } from "@babylonjs/core/Meshes/Compression/dracoDecoder.js";
import { MeshoptCompression } from "@babylonjs/core/Meshes/Compression/meshoptCompression.js";

/** Babylon would fetch them from its own host. */
export function serveDecodersLocally(): void {
  DracoDecoder.DefaultConfiguration = { wasmUrl: dracoUrl, wasmBinaryUrl: dracoBinaryUrl };
  MeshoptCompression.Configuration = { decoder: { url: meshoptUrl } };
}
