import { createElement, Fragment, type ReactElement, useEffect, useReducer, useState } from "react";
import { messageOf } from "../math/validation.js";
import { controls } from "./controls.js";
import { Rows } from "./rows.js";

/** Milliseconds between looks at state that code may change behind the Inspector's back. */
const REFRESH = 250;

/** A hook for the rows that `fill` makes. They are made again after each edit, and a few times a second. */
export function useRows(fill: (rows: Rows) => void): ReactElement {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const [refusal, setRefusal] = useState({ count: 0, message: "" });
  useEffect(() => {
    const timer = setInterval(redraw, REFRESH);
    return (): void => clearInterval(timer);
  }, []);
  const rows = new Rows((edit) => {
    try {
      edit();
      setRefusal(({ count }) => ({ count, message: "" }));
    } catch (error) {
      setRefusal(({ count }) => ({ count: count + 1, message: messageOf(error) }));
    }
  });
  fill(rows);
  const { count, message } = refusal;
  // A control shows what was typed into it, so after a refusal they are all made anew.
  return createElement(
    Fragment,
    { key: count },
    message && createElement(controls.MessageBar, { intent: "error", message }),
    rows.elements,
  );
}
