/** For the command line: the meshes that a page would bake for a model. */
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { DracoDecoder } from "@babylonjs/core/Meshes/Compression/dracoDecoder.js";
import { MeshoptCompression } from "@babylonjs/core/Meshes/Compression/meshoptCompression.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Scene } from "@babylonjs/core/scene.js";
import type { TypedMesh } from "../../runtime/bake/shapeLibrary.js";
import { HapticProxy } from "../proxy/hapticProxy.js";
import { meshesUnder } from "../proxy/nodeGeometry.js";
import { meshesFeltWith } from "../proxy/proxyNodes.js";
import { registryOf } from "../proxy/proxyRegistry.js";
import { restoreProxies } from "../proxy/proxyRestorer.js";
import { loadModelAsync } from "./index.js";
import type { ReadFile } from "./siblings.js";

export interface Arrangement {
  readonly isRightHanded: boolean;
  /** Of the model's root. */
  readonly scale: number;
  /** Whether each mesh gets a proxy, rather than the whole model one. */
  readonly isEach: boolean;
}

/** Babylon's own copies of the decoders, which it would otherwise fetch. */
export interface Decoders {
  readonly dracoModule: unknown;
  readonly dracoBinary: ArrayBuffer;
  readonly meshopt: {
    ready: Promise<void>;
    decodeGltfBufferAsync(
      count: number,
      stride: number,
      source: Uint8Array,
      mode: string,
      filter?: string,
    ): Promise<Uint8Array>;
  };
}

export function setDecoders({ dracoModule, dracoBinary, meshopt }: Decoders): void {
  DracoDecoder.DefaultConfiguration = {
    wasmUrl: "unused",
    wasmBinaryUrl: "unused",
    wasmBinary: dracoBinary,
    jsModule: dracoModule,
    numWorkers: 0,
  };
  const decodeGltfBufferAsync: MeshoptCompression["decodeGltfBufferAsync"] = (source, count, stride, mode, filter) =>
    meshopt.ready.then(() => meshopt.decodeGltfBufferAsync(count, stride, source, mode, filter));
  Object.assign(MeshoptCompression, { _Default: { decodeGltfBufferAsync } });
}

/** Those of the proxies that were saved in it, or else of the ones that `isEach` says. */
export async function readMeshes(
  name: string,
  readFile: ReadFile,
  { isRightHanded, scale, isEach }: Arrangement,
  notify: (notice: string) => void,
): Promise<{ name: string; mesh: TypedMesh }[]> {
  Logger.LogLevels = Logger.NoneLogLevel;
  Logger.Warn = Logger.Error = (message): void => notify(String(message));
  const engine = new NullEngine();
  const scene = Object.assign(new Scene(engine), { useRightHandedSystem: isRightHanded });
  try {
    const { root, notices } = await loadModelAsync(scene, name, readFile);
    notices.forEach(notify);
    root.scaling.scaleInPlace(scale);
    restoreProxies(scene);
    const { proxies } = registryOf(scene);
    const nodes = isEach ? meshesUnder(root, () => false) : proxies.size === 0 ? [root] : [];
    for (const node of nodes) HapticProxy.Get(node) ?? new HapticProxy(node, {}, true);
    return [...proxies].flatMap((proxy) => {
      const geometry = meshesFeltWith(proxy.node).length > 0 ? proxy.readGeometry() : undefined;
      return geometry ? { name: proxy.node === root ? name : proxy.node.name, mesh: geometry.mesh } : [];
    });
  } finally {
    engine.dispose();
  }
}
