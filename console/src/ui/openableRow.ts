import type { ComponentProps } from "react";

/** The props of a table row that a click or Enter opens, and that the arrow keys move between. */
export function openableRow(open: () => void): ComponentProps<"tr"> {
  return {
    tabIndex: 0,
    onClick({ target }) {
      const onControl = target instanceof Element && target.closest("a, button, input, label");
      const selectingText = getSelection()?.isCollapsed === false;
      if (!onControl && !selectingText) open();
    },
    onKeyDown(event) {
      const row = event.currentTarget;
      if (event.target !== row) return;
      const focus = (other: Element | null) => () => (other as HTMLElement | null)?.focus();
      const actions: Partial<Record<string, () => void>> = {
        Enter: open,
        ArrowUp: focus(row.previousElementSibling),
        ArrowDown: focus(row.nextElementSibling),
        " ": () => row.querySelector("input")?.click(),
      };
      const action = actions[event.key];
      if (action) {
        event.preventDefault();
        action();
      }
    },
  };
}
