/** `babylon-haptics/inspector`. It brings the Inspector and React with it, so load it with `import()`. */
import "@babylonjs/core/Engines/AbstractEngine/abstractEngine.query.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { createElement, type ReactElement } from "react";
import { enableHaptics } from "../babylon/enableHaptics.js";
import "../babylon/gltf/exporter.js";
import "../babylon/gltf/loader.js";
import { HapticProxy } from "../babylon/proxy/hapticProxy.js";
import { registryOf, reportBadInput } from "../babylon/proxy/proxyRegistry.js";
import { controls, type Disposable, type Service } from "./controls.js";
import { DevicePane } from "./devicePane.js";
import { NodeSection, setTouchable } from "./nodeSection.js";

export interface HapticInspector {
  readonly isDisposed: boolean;
  /** Closes the Inspector. Haptics go on. */
  dispose(): Promise<void>;
}

type Adder<Name extends string> = Record<Name, (definition: object) => Disposable>;

const SECTION = "Haptics";

const isNode = (entity: unknown): entity is TransformNode => entity instanceof TransformNode;

/** A fingertip on a surface. */
function icon(isOn: boolean): ReactElement {
  return createElement(
    "svg",
    { viewBox: "0 0 20 20", width: "1em", height: "1em", fill: "none", stroke: "currentColor", strokeWidth: 1.5 },
    createElement("path", { d: "M7 2v8a3 3 0 0 0 6 0V2", fill: isOn ? "currentColor" : "none" }),
    createElement("path", { d: "M1 13h3c2 5 10 5 12 0h3" }),
  );
}

function toggleFor(node: TransformNode): object {
  const onChange = new Observable<void>();
  const isOn = (): boolean => HapticProxy.Get(node) !== null;
  const observer = registryOf(node.getScene()).onAttachment.add((own) => own === node && onChange.notifyObservers());
  return {
    type: "toggle",
    displayName: "Touchable",
    icon: (): ReactElement => icon(isOn()),
    onChange,
    get isEnabled(): boolean {
      return isOn();
    },
    set isEnabled(isEnabled: boolean) {
      try {
        setTouchable(node, isEnabled);
      } catch (error) {
        reportBadInput(node.getScene(), error as Error);
        onChange.notifyObservers();
      }
    },
    dispose: (): void => observer.remove(),
  };
}

function createService(scene: Scene): Service {
  return {
    friendlyName: SECTION,
    consumes: [
      controls.PropertiesServiceIdentity,
      controls.SceneExplorerServiceIdentity,
      controls.ShellServiceIdentity,
      controls.SelectionServiceIdentity,
    ],
    factory(
      properties: Adder<"addSection" | "addSectionContent">,
      explorer: Adder<"addEntityCommand">,
      shell: Adder<"addSidePane">,
      selection: { selectedEntity: unknown },
    ): Disposable {
      const select = (selectedEntity: unknown): void => void Object.assign(selection, { selectedEntity });
      const component = ({ context: node }: { context: TransformNode }): ReactElement =>
        createElement(NodeSection, { node, select, key: node.uniqueId });
      const added = [
        properties.addSection({ identity: SECTION, order: -1 }),
        properties.addSectionContent({
          key: SECTION,
          predicate: isNode,
          content: [{ section: SECTION, component }],
        }),
        explorer.addEntityCommand({ predicate: isNode, getCommand: toggleFor }),
        shell.addSidePane({
          key: SECTION,
          title: SECTION,
          icon: (): ReactElement => icon(false),
          horizontalLocation: "left",
          verticalLocation: "bottom",
          teachingMoment: false,
          content: (): ReactElement => createElement(DevicePane, { scene }),
        }),
      ];
      return { dispose: (): unknown => added.map((part) => part.dispose()) };
    },
  };
}

/** Opens Babylon's Inspector with haptics in it, and enables them if the scene has none. `options` go to `ShowInspector`. */
export async function showHapticInspector(
  scene: Scene,
  options: Readonly<Record<string, unknown>> = {},
): Promise<HapticInspector> {
  await enableHaptics(scene);
  const others = (options.serviceDefinitions as Service[] | undefined) ?? [];
  return controls.ShowInspector(scene, { ...options, serviceDefinitions: [...others, createService(scene)] });
}
