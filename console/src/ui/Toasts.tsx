import { useEffect, useRef } from "react";
import type { Tone } from "./Badge";
import { Notice } from "./Notice";
import { createStore, useStore } from "./store";

const SHOWN_MS = { good: 3000, info: 3000, warning: 10_000, bad: 10_000 };
const MOST_AT_ONCE = 4;

const toasts = createStore<{ id: number; tone: Tone; text: string }[]>([]);
let lastId = 0;

export function toast(text: string, tone: Tone = "good"): void {
  const id = ++lastId;
  toasts.set([...toasts.get(), { id, tone, text }].slice(-MOST_AT_ONCE));
  setTimeout(() => toasts.set(toasts.get().filter((other) => other.id !== id)), SHOWN_MS[tone]);
}

/** Says that something worked, with whatever the server found odd in it. */
export function toastWarnings(text: string, warnings: string[] = []): void {
  toast([text, ...warnings].join("\n"), warnings.length > 0 ? "warning" : "good");
}

export function Toasts() {
  const shown = useStore(toasts);
  const layer = useRef<HTMLDivElement>(null);
  // Showing the popover anew lifts it above any dialog that has opened since.
  useEffect(() => {
    const element = layer.current;
    element?.showPopover();
    return () => element?.hidePopover();
  }, [shown]);
  return (
    <div ref={layer} className="toasts" popover="manual" aria-live="polite">
      {shown.map(({ id, tone, text }) => (
        <Notice key={id} tone={tone}>
          {text}
        </Notice>
      ))}
    </div>
  );
}
