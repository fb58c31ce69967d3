/** The real pacer, on a simulated clock and simulated timers. */
import { expect, test, vi } from "vitest";
import { seededRandom } from "../../src/plugin/math/random.js";
import { Pacer } from "../../src/plugin/runtime/servo/pacer.js";

const onGrid = (tick) => (timeout, now) => tick * Math.ceil((now + timeout) / tick) - now + 0.02;
const linux = (timeout) => timeout + 0.06;

/** `sleepFor` gives the milliseconds that a wait really takes. Returns the ticks' times, and the time spent asleep. */
async function pace(milliseconds, sleepFor, isSlack = () => true) {
  let [now, asleep] = [0.3, 0];
  const times = [];
  vi.spyOn(performance, "now");
  performance.now = () => (now += 0.02);
  vi.spyOn(Atomics, "wait");
  Atomics.wait = (_cell, _index, _value, timeout) => {
    const slept = sleepFor(timeout, now);
    [now, asleep] = [now + slept, asleep + slept];
  };
  await new Promise((resolve) => {
    const paced = {
      isStopped: false,
      mayHaveMail: false,
      get isSlack() {
        return isSlack(now);
      },
      tick() {
        paced.isStopped = times.push(now) > 0 && now > times[0] + milliseconds;
        if (paced.isStopped) resolve();
      },
    };
    new Pacer(1000, paced, true).start();
  });
  const gaps = times.slice(1).map((time, i) => time - times[i]);
  return { rate: (1000 * gaps.length) / (now - times[0]), asleep: asleep / now, longest: Math.max(...gaps) };
}

test.each([
  ["Windows, with its 15.6 ms tick", onGrid(15.6)],
  ["Windows, with a 1 ms tick", onGrid(1)],
  ["Windows, rounding up to whole ticks of 1 ms", (timeout, now) => onGrid(1)(Math.ceil(timeout), now)],
  ["macOS in the background, with five times the wait", (timeout) => 5 * timeout],
])("under the timer of %s it keeps its rate", async (_, sleepFor) => {
  expect((await pace(2500, sleepFor)).rate).toBeGreaterThan(990);
});

test.each([
  ["Linux", linux],
  ["macOS, which may add a quarter to a wait", (timeout) => 1.25 * timeout + 0.06],
])("under the timer of %s it keeps its rate, and sleeps", async (_, sleepFor) => {
  const { rate, asleep } = await pace(3000, sleepFor);
  expect([rate > 999, asleep > 0.9]).toEqual([true, true]);
});

test("a busy machine that delays one wake in ten is not taken for a coarse timer", async () => {
  const random = seededRandom(3);
  expect((await pace(10_000, (timeout) => linux(timeout) + (random() < 0.1 ? 3 : 0))).asleep).toBeGreaterThan(0.9);
});

test("a timer that turns coarse costs a moment, and one that turns fine again is slept on", async () => {
  const { rate, asleep } = await pace(10_000, (timeout, now) =>
    (now > 1000 && now < 1500 ? onGrid(15.6) : linux)(timeout, now),
  );
  expect([rate > 985, asleep > 0.8]).toEqual([true, true]);
});

test("a coarse timer is not tried again while there is a force", async () => {
  expect((await pace(1500, onGrid(15.6), () => false)).longest).toBeLessThan(1.1);
});
