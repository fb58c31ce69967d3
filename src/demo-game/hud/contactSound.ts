import type { HapticProxy, Haptics } from "babylon-haptics";
import { element } from "./element.js";
import { ForceExcitation } from "./forceExcitation.js";

const MUTE_KEY = "babylon-haptics.muted";
/** Audio samples for each servo tick, of which there are 1,000 a second. */
const SAMPLES_PER_TICK = 16;
/** Hertz, sharpness and gain of the modes of something small and hard. */
const RESONANCES = [
  [230, 5, 3],
  [620, 9, 3.5],
  [1370, 12, 2.5],
  [2900, 10, 1.2],
];
/** Seconds by which sound may lag behind the frame that brought it. */
const LONGEST_QUEUE = 0.1;
/** The loudness of a knock, tick by tick. */
const KNOCK = [1, 0.8, 0.45, 0.25, 0.12, 0.05];

function wasMuted(): boolean {
  try {
    return localStorage.getItem(MUTE_KEY) === "true";
  } catch {
    return false;
  }
}

/** Lets the force be heard: its flutter shapes a noise that rings a few resonances, so taps click and textures rasp. */
export class ContactSound {
  private isMuted = wasMuted();
  private audio: { readonly context: AudioContext; readonly input: AudioNode } | undefined;
  /** One for each servo tick since the last frame. */
  private loudness: number[] = [];
  private readonly touched = new Set<HapticProxy>();
  private hasTouched = false;
  private queueEnd = 0;

  constructor() {
    // Browsers start audio only in a gesture, and for a finger that is its lifting.
    for (const type of ["pointerdown", "pointerup", "keydown"]) window.addEventListener(type, () => this.wake(), true);
    element("mute").addEventListener("click", () => this.toggleMute());
    this.showMute();
  }

  watch(haptics: Haptics): void {
    const excitation = new ForceExcitation();
    this.touched.clear();
    haptics.onForceObservable.add(
      ({ force }, { target }) => target === haptics.cursor && this.loudness.push(excitation.next(force)),
    );
    haptics.onContactBeginObservable.add((proxy) => {
      this.touched.add(proxy);
      this.hasTouched = true;
    });
    haptics.onContactEndObservable.add((proxy) => this.touched.delete(proxy));
  }

  /** Plays the ticks since the last frame. Forces in mid-air, such as weight and magnets, make no sound. */
  update(): void {
    const { audio, loudness } = this;
    if (audio && this.hasTouched && loudness.some((value) => value > 0)) {
      const now = audio.context.currentTime;
      const start = this.queueEnd > now + LONGEST_QUEUE ? now : Math.max(now, this.queueEnd);
      this.play(loudness, start);
      this.queueEnd = start + loudness.length / 1000;
    }
    this.loudness = [];
    this.hasTouched = this.touched.size > 0;
  }

  /** For an impact that the hand does not feel. `strength` is from 0 to 1. */
  knock(strength: number): void {
    this.play(
      KNOCK.map((value) => value * Math.min(1, strength)),
      0,
    );
  }

  private play(loudness: number[], start: number): void {
    if (this.isMuted || this.audio?.context.state !== "running") return;
    const { context, input } = this.audio;
    const buffer = context.createBuffer(1, SAMPLES_PER_TICK * loudness.length, 1000 * SAMPLES_PER_TICK);
    const samples = buffer.getChannelData(0);
    for (let i = 0; i < samples.length; i++) {
      samples[i] = loudness[Math.floor(i / SAMPLES_PER_TICK)] * (2 * Math.random() - 1);
    }
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(input);
    source.start(start);
  }

  private wake(): void {
    if (this.isMuted || typeof AudioContext === "undefined") return;
    if (!this.audio) {
      const context = new AudioContext();
      const [input, limiter] = [new GainNode(context), new DynamicsCompressorNode(context, { threshold: -12 })];
      for (const [frequency, Q, gain] of RESONANCES) {
        const mode = new BiquadFilterNode(context, { type: "bandpass", frequency, Q });
        input.connect(mode).connect(new GainNode(context, { gain })).connect(limiter);
      }
      limiter.connect(context.destination);
      this.audio = { context, input };
    }
    if (this.audio.context.state === "suspended") void this.audio.context.resume();
  }

  private toggleMute(): void {
    this.isMuted = !this.isMuted;
    this.showMute();
    this.wake();
    try {
      localStorage.setItem(MUTE_KEY, String(this.isMuted));
    } catch {
      // Where storage is refused, the choice lasts for this visit.
    }
  }

  private showMute(): void {
    element("mute").ariaPressed = String(this.isMuted);
  }
}
