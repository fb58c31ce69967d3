import type { Haptics } from "babylon-haptics";
import type { Move } from "chess.js";
import { element } from "../hud/element.js";
import { say } from "../hud/hint.js";
import type { Shell } from "../stage/shell.js";
import type { Stage } from "../stage/stage.js";
import { Hand, type Hold } from "./play/hand.js";
import { type Control, playHint, stylusHint } from "./play/hints.js";
import { KeyboardInput } from "./play/keyboardInput.js";
import { PointerInput } from "./play/pointerInput.js";
import { layOut } from "./rules/layout.js";
import type { Match } from "./rules/match.js";
import { opponentOf } from "./rules/record.js";
import type { ChessSet } from "./scene/chessSet.js";
import { Coordinates } from "./scene/coordinates.js";
import { Markers } from "./scene/markers.js";
import { TRAY_ROW } from "./scene/squares.js";
import { Viewpoint } from "./scene/viewpoint.js";
import type { Panel } from "./ui/panel.js";
import { choosePromotion } from "./ui/promotionDialog.js";

/** Seconds. After a longer frame, such as in a hidden tab, things move no farther. */
const LONGEST_FRAME = 0.5;

/** Ties a match to the set, the player's hand and the page, frame by frame. */
export class Game {
  private readonly canvas = element<HTMLCanvasElement>("view");
  private readonly hand: Hand;
  private readonly pointer: PointerInput;
  private readonly keyboard: KeyboardInput;
  private readonly markers: Markers;
  private readonly coordinates: Coordinates;
  private readonly viewpoint: Viewpoint;
  /** Shown in place of the hint, until a piece is next picked up or moved. */
  private refusal: string | undefined;
  private markedHold: Hold | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly shell: Shell,
    private readonly set: ChessSet,
    private readonly match: Match,
    private readonly panel: Panel,
  ) {
    const { scene, camera } = stage;
    this.hand = new Hand(match, set, shell, {
      refuse: (reason): void => {
        this.refusal = reason;
      },
      choosePromotion: () => choosePromotion(match.chess.turn()),
    });
    this.pointer = new PointerInput(scene, this.canvas, set, this.hand);
    this.keyboard = new KeyboardInput(this.canvas, camera, set, this.hand);
    this.markers = new Markers(scene);
    this.coordinates = new Coordinates(scene);
    const viewpoint = new Viewpoint(camera);
    this.viewpoint = viewpoint;
    viewpoint.sit(match.ownSide);
    viewpoint.update(Number.POSITIVE_INFINITY);
    panel.onSeating = (): void => viewpoint.sit(match.ownSide);
    panel.onTurnBoard = (): void => viewpoint.sit(opponentOf(viewpoint.side));
    panel.onResetView = (): void => viewpoint.sit(viewpoint.side);
    scene.getEngine().onResizeObservable.add(() => {
      viewpoint.sit(viewpoint.side);
      if (set.isNarrow !== viewpoint.isNarrow) this.showPosition();
    });
    set.onLanding = ({ square }): void => shell.sound.knock(square ? 0.8 : 0.25);
    // Ahead of the plugin's own observer, which reads the nodes.
    scene.onBeforeRenderObservable.add(() => this.update(), undefined, true);
  }

  /** Call it with each new `Haptics`. */
  watch(haptics: Haptics): void {
    this.hand.watch(haptics);
    haptics.onErrorObservable.add(({ message }) => this.panel.notify(message));
  }

  /** `move` is the one just played, if that is what changed. */
  showPosition(move?: Move): void {
    const { chess, record, history } = this.match;
    const [last, layout] = [history.at(-1), layOut(record.start, history)];
    this.refusal = undefined;
    this.hand.cancel();
    this.set.isNarrow = this.viewpoint.isNarrow;
    this.set.arrange(layout, move);
    this.viewpoint.makeRoom(layout.some(({ place }) => place === TRAY_ROW));
    this.markers.mark("lastMove", [last?.from, last?.to]);
    this.markers.mark("check", chess.inCheck() ? chess.findPiece({ type: "k", color: chess.turn() }) : []);
  }

  private get control(): Control {
    if (this.hand.hold ? !this.hand.hold.carrier : !this.shell.isMouse) return "device";
    if (this.keyboard.square) return "keys";
    return matchMedia("(pointer: coarse)").matches ? "touch" : "mouse";
  }

  private update(): void {
    const { hand, pointer, keyboard, set } = this;
    const seconds = Math.min(LONGEST_FRAME, this.stage.scene.getEngine().getDeltaTime() / 1000);
    this.followMode();
    if (hand.hold?.carrier) {
      hand.hold.carrier.lowering = keyboard.isLowering ? 1 : pointer.lowering;
      hand.hold.carrier.update(seconds);
    }
    set.update(seconds);
    this.viewpoint.update(seconds);
    this.panel.resetView.hidden = !this.viewpoint.hasStrayed;
    this.coordinates.face(this.stage.camera.position.z < 0);
    this.showHand();
  }

  /** With the stylus, the plugin's own controls move the handle and the pieces stand fast. */
  private followMode(): void {
    const { haptics, cursorView, isMouse } = this.shell;
    const { cursor, controls, overlays } = haptics;
    const { isStylus, showsBoxes } = this.panel;
    const tool = isStylus ? "line" : "point";
    overlays.boxes = showsBoxes;
    cursorView.showsTool = isStylus || !isMouse;
    if (cursor.tool === tool || haptics.deviceState === "stopped") return;
    this.hand.cancel();
    this.refusal = undefined;
    cursor.tool = tool;
    controls.pointer = controls.keyboard = this.set.isFixed = isStylus;
    this.pointer.isEnabled = this.keyboard.isEnabled = !isStylus;
    if (isMouse) cursor.moveTo(cursor.position, { lifted: true });
  }

  private showHand(): void {
    const { hand, markers, pointer, keyboard, control } = this;
    const { hold } = hand;
    const { isStylus } = this.panel;
    if (hold) this.refusal = undefined;
    if (hold !== this.markedHold) {
      const moves = hold?.moves.filter(({ promotion = "q" }) => promotion === "q") ?? [];
      const squares = (isCapture: boolean): Move["to"][] =>
        moves.filter(({ captured }) => (captured !== undefined) === isCapture).map(({ to }) => to);
      markers.mark("move", squares(false));
      markers.mark("capture", squares(true));
      this.markedHold = hold;
    }
    markers.mark("aim", isStylus ? [] : [hold ? hand.aim : (keyboard.square ?? pointer.hovered?.square)]);
    markers.shade(this.set.pieces.values());
    const shape = isStylus ? "crosshair" : hold?.carrier ? "grabbing" : pointer.hovered ? "grab" : "default";
    // Babylon puts its default back whenever the pointer moves.
    this.stage.scene.defaultCursor = this.canvas.style.cursor = shape;
    element("hint").classList.toggle("refusal", this.refusal !== undefined);
    say(this.refusal ?? (isStylus ? stylusHint(control) : playHint(this.match, hand, control, keyboard.square)));
  }
}
