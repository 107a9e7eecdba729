import { useMutation } from "@tanstack/react-query";
import type { LucideIcon } from "lucide-react";
import { refreshAll } from "../app/queries";
import { Button, IconButton } from "./Button";
import { Declined } from "./Questions";
import { toast } from "./Toasts";

interface Props {
  label: string;
  icon: LucideIcon;
  run: () => Promise<unknown>;
  /** Said when it has worked. */
  done?: string;
  iconOnly?: boolean;
  tone?: "primary" | "danger" | "quiet";
  disabled?: boolean;
}

/** Does something on the server, says how it went, and brings the page up to date. */
export function ActionButton({ label, run, done, iconOnly, ...button }: Props) {
  const action = useMutation({
    mutationFn: run,
    onSuccess() {
      if (done) toast(done);
    },
    onError(error) {
      if (!(error instanceof Declined)) toast(error.message, "bad");
    },
    onSettled: refreshAll,
  });
  const shared = { ...button, busy: action.isPending, onClick: () => action.mutate() };
  return iconOnly ? <IconButton label={label} {...shared} /> : <Button {...shared}>{label}</Button>;
}
