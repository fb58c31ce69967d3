import type { HapticProxy } from "../babylon/proxy/hapticProxy.js";
import type { HapticMaterial } from "../babylon/proxy/proxyMaterial.js";
import { subMeshesOf } from "../babylon/proxy/subMeshMaterials.js";
import { MAX_MATERIAL_PARTS } from "../materials/materialParts.js";
import { addMaterialRows } from "./materialRows.js";
import type { Rows } from "./rows.js";

const WHOLE = "the whole proxy";
/** The sub-mesh whose material each proxy's rows show. */
const shown = new WeakMap<HapticProxy, number>();

/** The material's rows, for the whole proxy or for a sub-mesh that the user picks. */
export function addSubMeshRows(rows: Rows, proxy: HapticProxy): void {
  const names = subMeshesOf(proxy)
    .slice(0, MAX_MATERIAL_PARTS)
    .map(({ mesh }, i) => `sub-mesh ${i} (${mesh.name})`);
  const index = names.length > 1 ? Math.min(shown.get(proxy) ?? -1, names.length - 1) : -1;
  const setOwn = (material: HapticMaterial | null): void => {
    const list = Array.from(names, (_, i) => (i === index ? material : (proxy.subMeshMaterials[i] ?? null)));
    proxy.subMeshMaterials = list.slice(0, list.findLastIndex((own) => own !== null) + 1);
  };
  if (names.length > 1)
    rows.choice("Material of", [WHOLE, ...names], names[index] ?? WHOLE, (name) =>
      shown.set(proxy, names.indexOf(name)),
    );
  if (index < 0) {
    addMaterialRows(rows, proxy, {
      current: () => proxy.ownMaterial,
      set: (material) => Object.assign(proxy, { material }),
    });
    return;
  }
  const own = proxy.ownSubMeshMaterials[index];
  rows.toggle("Has its own material", own !== undefined, (isOn) => setOwn(isOn ? {} : null));
  if (own) addMaterialRows(rows, proxy, { current: () => proxy.ownSubMeshMaterials[index] ?? own, set: setOwn });
}
