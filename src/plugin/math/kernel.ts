/** Bytes at the start of a kernel's memory that its compiler may use. */
export const RESERVED_BYTES = 1024;

/** A WebAssembly module's exports. Undefined where there is no SIMD, or a content security policy forbids WebAssembly. */
export function loadKernel<Exports>(base64: string): (Exports & { readonly memory: WebAssembly.Memory }) | undefined {
  try {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as Exports & { memory: WebAssembly.Memory };
  } catch {
    return undefined;
  }
}
