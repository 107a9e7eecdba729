import { useEffect } from "react";
import { ask } from "./Questions";

let formsWithChanges = 0;

addEventListener("beforeunload", (event) => {
  if (hasUnsavedChanges()) event.preventDefault();
});

export function hasUnsavedChanges(): boolean {
  return formsWithChanges > 0;
}

/** While `dirty`, leaving the page asks first. */
export function useUnsavedWarning(dirty: boolean): void {
  useEffect(() => {
    if (!dirty) return;
    formsWithChanges++;
    return () => {
      formsWithChanges--;
    };
  }, [dirty]);
}

export function askToDiscard(discard: () => void): void {
  void ask({ title: "Discard your changes?", body: "They have not been saved.", action: "Discard" }).then((agreed) => {
    if (agreed) discard();
  });
}
