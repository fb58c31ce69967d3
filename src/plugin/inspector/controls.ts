/** The parts of the Inspector that are used here. Its own declarations import a package that cannot be installed. */
import * as inspector from "@babylonjs/inspector";
import type { ComponentType } from "react";

interface Line {
  label: string;
  description?: string;
  uniqueId?: string;
}
type Editor<Value, More = unknown> = ComponentType<Line & More & { value: Value; onChange(value: Value): void }>;
type Range = { min?: number; max?: number; step?: number; unit?: string; precision?: number };

export interface Disposable {
  dispose(): unknown;
}

export interface Service {
  readonly friendlyName: string;
  readonly consumes?: readonly symbol[];
  factory(...services: never[]): unknown;
}

interface Controls {
  SwitchPropertyLine: Editor<boolean, { controlled?: boolean }>;
  SyncedSliderPropertyLine: Editor<number, Range>;
  NumberInputPropertyLine: Editor<number, Range>;
  StringDropdownPropertyLine: Editor<string, { options: { label: string; value: string }[] }>;
  TextPropertyLine: ComponentType<Line & { value: string }>;
  ButtonLine: ComponentType<Line & { onClick(): void; appearance?: "primary" }>;
  MessageBar: ComponentType<{ intent: "error" | "info"; message: string; title?: string }>;
  PropertiesServiceIdentity: symbol;
  SceneExplorerServiceIdentity: symbol;
  SelectionServiceIdentity: symbol;
  ShellServiceIdentity: symbol;
  ShowInspector(scene: unknown, options: object): { dispose(): Promise<void>; readonly isDisposed: boolean };
}

export const controls = inspector as unknown as Controls;
