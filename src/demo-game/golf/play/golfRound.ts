import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Haptics } from "babylon-haptics";
import type { Models } from "../../stage/models.js";
import { Course, type CourseStage } from "../course/course.js";
import type { Spot } from "../course/holes.js";
import { lieAt, playableSpot, targetFrom } from "../course/layout.js";
import type { Looks } from "../course/looks.js";
import { Ball } from "./ball.js";
import { type ClubName, createClubs } from "./clubs.js";
import { type Aim, offerClub, ScriptedHand } from "./hand.js";
import type { Refinable } from "./refinable.js";
import type { SavedRound } from "./savedRound.js";
import { MOST_STROKES, Scorecard } from "./scorecard.js";
import { yawOf } from "./stance.js";

/** `placed` is while the ball settles on its spot, and the hole is baked. */
export type Phase = "placed" | "address" | "rolling" | "finished";
/** What led up to this stroke. */
export type News = "tee" | "played" | "relieved" | "out" | "missed";

/** Metres that the ball must go for a touch to be a stroke. */
const MOVED = 0.004;
/** Seconds after a stroke for which the club is still in the hand. */
const FOLLOW_THROUGH = 0.35;

/** A round of golf: the hole, the ball, the clubs and the score. It knows nothing of the page. */
export class GolfRound {
  readonly card = new Scorecard();
  readonly ball: Ball;
  readonly aim: Aim = { yaw: 0, power: 0 };
  readonly hand = new ScriptedHand();
  readonly clubs: Record<ClubName, Refinable>;
  course: Course;
  phase: Phase = "placed";
  news: News = "tee";
  clubName: ClubName = "putter";
  /** Whether the club is swung by script, for a mouse, or by whatever moves the handle. */
  isScripted = true;
  /** Set by whatever shows the game, while its camera is still on the way. A device's handle goes with the camera. */
  isViewMoving = false;
  onChange: () => void = () => {};
  private haptics: Haptics | undefined;
  /** Changes with the hole and the device. The ball may be played once the two agree. */
  private wanted = 0;
  private baked = -1;
  private isRefined = false;
  private hasTouched = false;
  private sinceStroke = 0;
  private suggestedYaw = 0;
  private readonly lie = new Vector3();
  /** Where it was last put. It may have settled a little from there. */
  private spot: Spot = [0, 0];
  /** The round before the player first cleared any of it. The next stroke ends the chance to go back. */
  private beforeClearing: SavedRound | undefined;

  /** Every mesh that is in the scene by now is only a pattern for copies, and is hidden. */
  constructor(
    private readonly stage: CourseStage,
    private readonly models: Models,
    private readonly looks: Looks,
    equipment: Models,
  ) {
    for (const mesh of stage.scene.meshes) if (!mesh.isBlocked) mesh.setEnabled(false);
    this.course = new Course(stage, models, looks, 0);
    this.ball = new Ball(stage, equipment);
    this.clubs = createClubs(stage, equipment);
    this.place(this.course.hole.tee, "tee");
  }

  get holdsClub(): boolean {
    return this.haptics?.cursor.grasped === this.clubs[this.clubName].proxy;
  }

  /** A stroke that is still rolling counts, so that a reload cannot take it back. */
  get saved(): SavedRound {
    const { hole, strokes, scores } = this.card;
    return {
      hole,
      strokes: Math.min(MOST_STROKES, strokes),
      scores: scores.map((score) => score ?? null),
      lie: this.spot,
      undo: this.beforeClearing,
    };
  }

  get canUndo(): boolean {
    return this.beforeClearing !== undefined;
  }

  /** A hole that was finished gives way to the next. The last one stays, with the round's result. */
  resume({ hole, strokes, scores, lie, undo }: SavedRound): void {
    const { card } = this;
    this.beforeClearing = undo;
    this.startHole(hole);
    card.strokes = strokes;
    for (const [i, score] of scores.entries()) card.scores[i] = score ?? undefined;
    if (strokes >= MOST_STROKES) card.finish();
    const isFinished = card.scores[hole] !== undefined;
    if (isFinished && card.nextHole !== undefined) this.goOn();
    else {
      this.place(lie, strokes > 0 ? "played" : "tee");
      if (isFinished) this.enter("finished");
    }
  }

  /** Plays a hole from its tee, at the player's wish. That clears its score, and the strokes of a hole that is under way. */
  replay(index: number): void {
    const { hole, strokes, scores } = this.card;
    if (scores[index] !== undefined || (strokes > 0 && scores[hole] === undefined)) this.beforeClearing ??= this.saved;
    this.startHole(index);
  }

  startRound(): void {
    const { card } = this;
    if (card.total + card.strokes > 0) this.beforeClearing ??= this.saved;
    card.clear();
    this.startHole(0);
  }

  /** Brings back all that `replay` and `startRound` have cleared since the last stroke. */
  undo(): void {
    if (this.beforeClearing) this.resume(this.beforeClearing);
  }

  watch(haptics: Haptics): void {
    this.haptics = haptics;
    haptics.onContactBeginObservable.add((proxy) => {
      this.hasTouched ||= proxy === this.ball.proxy;
    });
    if (this.phase === "address") this.place(this.ball.spot, this.news);
    this.awaitBakes();
  }

  startHole(index: number): void {
    if (index !== this.course.index) {
      this.course.dispose();
      this.course = new Course(this.stage, this.models, this.looks, index);
      this.awaitBakes();
    }
    this.card.start(index);
    this.place(this.course.hole.tee, "tee");
  }

  /** After a finished hole: on to the next, or to a new round. */
  goOn(): void {
    const next = this.card.nextHole;
    if (next === undefined) this.startRound();
    else this.startHole(next);
  }

  chooseClub(name: ClubName): void {
    if (name === this.clubName || (this.phase === "address" && this.hand.isSwinging)) return;
    this.putClubAway();
    this.clubName = name;
    // A wedge is for going straight at the flag. An aim that the player has chosen is kept.
    const { hole } = this.course;
    if (this.aim.yaw === this.suggestedYaw)
      this.suggestAim(name === "wedge" ? hole.cup : targetFrom(hole, this.ball.spot));
    this.onChange();
  }

  /** Call it before each frame, with the seconds since the last. */
  update(dt: number): void {
    const { ball, phase } = this;
    this.sinceStroke += dt;
    if (phase === "address") this.address(dt);
    else if (phase === "rolling" && this.sinceStroke > FOLLOW_THROUGH) this.putClubAway();
    if (ball.outcome === "moving" || phase === "address" || phase === "finished") return;
    if (phase === "rolling" || ball.outcome !== "resting") this.judge();
    else if (this.baked === this.wanted && (this.isScripted || !this.isViewMoving)) this.enter("address");
  }

  /** The fine models are asked for only once the coarse ones can be played with. */
  private awaitBakes(): void {
    const { haptics } = this;
    const wanted = ++this.wanted;
    // A failure is reported through the error observable.
    void haptics?.whenReadyAsync().then(
      () => {
        if (wanted !== this.wanted) return;
        this.baked = wanted;
        if (this.isRefined) return;
        this.isRefined = true;
        for (const model of [this.ball, ...Object.values(this.clubs)]) model.refine();
      },
      () => {},
    );
  }

  private address(dt: number): void {
    const { ball, aim, haptics, clubName: name } = this;
    if (!haptics) return;
    if (Vector3.Distance(ball.position, this.lie) > MOVED) {
      if (this.hasTouched) {
        this.card.strokes++;
        this.beforeClearing = undefined;
      }
      this.sinceStroke = 0;
      this.enter("rolling");
      return;
    }
    const setting = { cursor: haptics.cursor, hole: this.course.hole, ball: this.lie, name, club: this.clubs[name] };
    if (!this.isScripted) offerClub(setting, aim.yaw);
    else if (this.hand.update(setting, aim, dt)) {
      this.news = "missed";
      this.onChange();
    }
  }

  private judge(): void {
    const { ball, card } = this;
    const { outcome } = ball;
    if (outcome === "out") card.strokes++;
    if (outcome === "holed" || card.strokes >= MOST_STROKES) {
      card.finish();
      this.enter("finished");
      return;
    }
    const spot = playableSpot(this.course.hole, outcome === "out" ? [this.lie.x, this.lie.z] : ball.spot);
    const isRelieved = spot[0] !== ball.spot[0] || spot[1] !== ball.spot[1];
    this.place(spot, outcome === "out" ? "out" : isRelieved ? "relieved" : "played");
  }

  private place(spot: Spot, news: News): void {
    const { hole } = this.course;
    this.putClubAway();
    this.spot = spot;
    this.ball.place(hole, spot);
    this.lie.copyFrom(this.ball.position);
    this.news = news;
    this.clubName = lieAt(hole, ...spot) === "sand" ? "wedge" : "putter";
    this.suggestAim(targetFrom(hole, spot));
    this.aim.power = 0;
    this.enter("placed");
  }

  private suggestAim([x, z]: Spot): void {
    this.aim.yaw = this.suggestedYaw = yawOf(x - this.lie.x, z - this.lie.z);
  }

  /** Between strokes the camera carries a device's handle over the course, and it must meet nothing on the way. */
  private enter(phase: Phase): void {
    this.phase = phase;
    this.course.setFelt(phase === "address");
    this.ball.setFelt(phase === "address");
    if (phase === "address") {
      this.lie.copyFrom(this.ball.position);
      this.hand.reset(this.aim.yaw);
      this.hasTouched = false;
    } else if (phase === "rolling") this.ball.setOff();
    else if (phase === "finished") this.putClubAway();
    this.onChange();
  }

  private putClubAway(): void {
    this.haptics?.cursor.release();
    this.clubs[this.clubName].node.setEnabled(false);
  }
}
