import { showProgress } from "../hud/progress.js";

/** The downloads in progress, which share one bar. */
const downloads = new Set<{ received: number; expected: number }>();

function showDownloads(): void {
  const sum = (field: "received" | "expected"): number => [...downloads].reduce((all, one) => all + one[field], 0);
  const [received, expected] = [sum("received"), sum("expected")];
  // A compressed file's stated length is less than what arrives, and some servers state none.
  showProgress(`Downloading: ${(received / 1e6).toFixed(1)} MB`, Math.min(0.99, received / (expected || 1)));
}

/** Fetches one of the site's files, with a progress bar. */
export async function download(url: string): Promise<ArrayBuffer> {
  const response = await fetch(url);
  if (!response.ok || !response.body) throw new Error(`${url} could not be fetched (status ${response.status})`);
  const count = { received: 0, expected: Number(response.headers.get("Content-Length")) };
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output): void {
      count.received += chunk.length;
      showDownloads();
      output.enqueue(chunk);
    },
  });
  downloads.add(count);
  try {
    return await new Response(response.body.pipeThrough(counter)).arrayBuffer();
  } finally {
    downloads.delete(count);
    if (downloads.size === 0) showProgress("Downloaded", 1);
  }
}
