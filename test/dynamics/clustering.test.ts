import { expect, test } from "vitest";
import { ContactPoints, Point } from "../../src/plugin/collision/contactPoints.js";
import { Header, MAX_CLUSTERS, Plane, REPORT_LENGTH } from "../../src/plugin/collision/contactRecords.js";
import { ContactClustering } from "../../src/plugin/dynamics/clustering.js";
import { seededRandom } from "../../src/plugin/math/random.js";

function reduce(contacts) {
  const [points, report] = [new ContactPoints(), new Float64Array(REPORT_LENGTH)];
  contacts.forEach(({ point, normal, gap }, index) => {
    const at = points.append();
    points.values.set([...point, ...normal, 0, index], at);
    points.values.set([...normal, gap], at + Point.toolNormal);
  });
  new ContactClustering(1, 1e-3).reduce(points, report);
  return Array.from({ length: report[Header.count] }, (_, i) => {
    const plane = report.subarray(Header.length + i * Plane.stride);
    return { ...contacts[plane[Plane.body]], share: plane[Plane.share] };
  });
}

const random = seededRandom(9);
const scatter = (count, normal, gap) =>
  Array.from({ length: count }, () => ({ point: [random(), 0, random()], normal, gap: gap * random() }));
const totalShare = (planes) => planes.reduce((sum, plane) => sum + plane.share, 0);

test.each([1, 10, 100, 5000])("%i contacts are no stiffer than the clusters, and the deepest is kept", (count) => {
  const contacts = scatter(count, [0, 1, 0], 0.01);
  const planes = reduce(contacts);
  expect(totalShare(planes)).toBeLessThanOrEqual(Math.min(count, MAX_CLUSTERS) + 1e-9);
  expect(Math.min(...planes.map((plane) => plane.gap))).toBe(Math.min(...contacts.map((contact) => contact.gap)));
});

test("one contact reported many times is as stiff as one", () => {
  expect(totalShare(reduce(new Array(50).fill(scatter(1, [0, 1, 0], 0)[0])))).toBe(1);
});

test("one contact with a wall is not lost among a thousand with the floor", () => {
  const planes = reduce([...scatter(1000, [0, 1, 0], 0), ...scatter(1, [1, 0, 0], 0)]);
  expect(planes.filter((plane) => plane.normal[0] === 1)).toHaveLength(1);
});
