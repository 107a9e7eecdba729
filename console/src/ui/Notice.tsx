import { CircleAlert, CircleCheck, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "./Button";
import type { Tone } from "./Badge";
import { Declined } from "./Questions";

const ICONS = { good: CircleCheck, bad: CircleAlert, warning: TriangleAlert, info: Info };

export function Notice({ tone, action, children }: { tone: Tone; action?: ReactNode; children: ReactNode }) {
  const Icon = ICONS[tone];
  return (
    <div className={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      <Icon />
      <div className="grow wrapped">{children}</div>
      {action}
    </div>
  );
}

export function Problem({ error, retry }: { error: Error | null; retry?: () => void }) {
  if (!error || error instanceof Declined) return null;
  return (
    <Notice tone="bad" action={retry && <Button onClick={retry}>Try again</Button>}>
      {error.message}
    </Notice>
  );
}
