import { createStore, get, promisifyRequest, type UseStore } from "idb-keyval";

/** Each record's key and bytes, the least recently used first. */
type Index = [key: string, bytes: number][];

const INDEX = "index";
/** Milliseconds. Some browsers neither open a database nor refuse to. */
const PATIENCE = 2000;

/** Records of baked shapes in IndexedDB. Where that is missing, full or broken, nothing is kept, and no one is told. */
export class ShapeCache {
  private store: UseStore | undefined;

  constructor(private readonly mostBytes: number) {
    const isUsable = mostBytes > 0 && typeof indexedDB !== "undefined";
    this.store = isUsable ? createStore("babylon-haptics", "shapes") : undefined;
  }

  get isOn(): boolean {
    return this.store !== undefined;
  }

  async get(key: string): Promise<Blob | undefined> {
    const bytes = await this.attempt((store) => get<ArrayBuffer>(key, store));
    if (!(bytes instanceof ArrayBuffer)) return undefined;
    await this.use(key, bytes.byteLength);
    return new Blob([bytes]);
  }

  async put(key: string, record: Blob): Promise<void> {
    // As bytes, since private windows may refuse blobs.
    if (record.size <= this.mostBytes) await this.use(key, record.size, await record.arrayBuffer());
  }

  /** In one transaction, so that tabs cannot lose track of each other's records. */
  private async use(key: string, size: number, bytes?: ArrayBuffer): Promise<void> {
    await this.attempt((store) =>
      store("readwrite", (shapes) => {
        const request = shapes.get(INDEX);
        request.onsuccess = (): void => {
          const isSound = Array.isArray(request.result) && request.result.every(Array.isArray);
          if (!isSound) shapes.clear();
          const index: Index = [
            ...(isSound ? (request.result as Index) : []).filter(([own]) => own !== key),
            [key, size],
          ];
          let total = index.reduce((sum, [, own]) => sum + own, 0);
          while (!(total <= this.mostBytes) && index.length > 0) {
            const [[oldest, freed]] = index.splice(0, 1);
            shapes.delete(oldest);
            total -= freed;
          }
          if (bytes) shapes.put(bytes, key);
          shapes.put(index, INDEX);
        };
        return promisifyRequest(shapes.transaction);
      }),
    );
  }

  private async attempt<Result>(action: (store: UseStore) => Promise<Result>): Promise<Result | undefined> {
    if (!this.store) return undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const givingUp = new Promise<undefined>((resolve) => {
      timer = setTimeout(() => {
        this.store = undefined;
        resolve(undefined);
      }, PATIENCE);
    });
    try {
      return await Promise.race([action(this.store), givingUp]);
    } catch {
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }
}
