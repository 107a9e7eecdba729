import type { ReactNode } from "react";

export type Tone = "good" | "bad" | "warning" | "info";

export function Badge({ tone, children }: { tone?: Tone; children: ReactNode }) {
  return (
    <span className={`badge ${tone ?? ""}`}>
      <span className="clipped">{children}</span>
    </span>
  );
}

const STATUS_TONES: Partial<Record<string, Tone>> = {
  active: "good",
  applied: "good",
  ready: "good",
  success: "good",
  building: "info",
  running: "info",
  copying: "info",
  pending: "warning",
  waiting: "warning",
  unavailable: "bad",
  unreachable: "bad",
  error: "bad",
  failed: "bad",
};

export function toneOf(status: string): Tone | undefined {
  return STATUS_TONES[status];
}

export function Status({ value }: { value: string }) {
  return <Badge tone={toneOf(value)}>{value}</Badge>;
}
