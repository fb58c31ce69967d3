import { Blocks, type SampleBox } from "./blocks.js";
import { PaddingSurvey } from "./padding.js";
import { blockCounts, type Intensities, resample } from "./resample.js";
import { readRows } from "./samples.js";
import { type Notify, product, type ScanHeader } from "./scanHeader.js";
import { findThreshold, sortIntensities } from "./threshold.js";

export interface ReadSettings {
  readonly voxels: number;
  readonly frame: number;
  readonly threshold?: number;
  readonly padding?: number | null;
  readonly crop: boolean;
  readonly onNotice: Notify;
}

/** Cropping reads the file a second time, so it is done only if the tissue's box is under this fraction of the scan. */
const WORTH_CROPPING = 0.5;

function createBlocks(header: ScanHeader, box: SampleBox, voxels: number): Blocks {
  return new Blocks(box, blockCounts(header, box, voxels));
}

/** `padding` is NaN for none, since no sample equals that. */
async function readBox(header: ScanHeader, box: SampleBox, settings: ReadSettings, padding: number): Promise<Blocks> {
  const blocks = createBlocks(header, box, settings.voxels);
  await readRows(header, settings.frame, (row, y, z) => blocks.addRow(row, y, z, padding));
  return blocks;
}

/** Finds the padding on the way, unless the settings give it. */
async function readWhole(header: ScanHeader, settings: ReadSettings): Promise<{ blocks: Blocks; padding: number }> {
  const box = { from: [0, 0, 0], size: header.size };
  if (settings.padding !== undefined) {
    const padding = settings.padding ?? Number.NaN;
    return { blocks: await readBox(header, box, settings, padding), padding };
  }
  const [blocks, survey] = [createBlocks(header, box, settings.voxels), new PaddingSurvey(header.size)];
  await readRows(header, settings.frame, (row, y, z) => {
    survey.addRow(row, y, z);
    blocks.addRow(row, y, z, survey.suspect);
  });
  const { suspect, isPadding } = survey;
  if (isPadding) settings.onNotice(`Samples of ${suspect} are taken for padding round what was scanned, and left out.`);
  else blocks.admit(suspect);
  return { blocks, padding: isPadding ? suspect : Number.NaN };
}

/** One frame on a grid of cubes, without its padding, and cropped to its tissue. */
export async function readIntensities(header: ScanHeader, settings: ReadSettings): Promise<Intensities> {
  const { blocks, padding } = await readWhole(header, settings);
  const box = settings.crop && blocks.boxAbove(settings.threshold ?? findThreshold(sortIntensities(blocks.means())));
  const isCropped = box && product(box.size) < WORTH_CROPPING * product(header.size);
  return resample(header, isCropped ? await readBox(header, box, settings, padding) : blocks, settings.voxels);
}
