import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { refreshAll } from "../app/queries";
import { Button } from "./Button";
import { Dialog, type DialogProps } from "./Dialog";
import { Problem } from "./Notice";
import { askToDiscard, useUnsavedWarning } from "./unsaved";

interface Props extends Pick<DialogProps, "title" | "shape" | "onClose" | "children"> {
  /** The dialog closes when this succeeds, and otherwise shows why not. */
  save: () => Promise<unknown>;
  saveLabel?: string;
  /** Whether closing would lose something. */
  dirty?: boolean;
  otherActions?: ReactNode;
}

export function FormDialog({ save, saveLabel = "Save", dirty = false, otherActions, onClose, ...dialog }: Props) {
  const saving = useMutation({
    mutationFn: save,
    onSuccess: async () => {
      await refreshAll();
      onClose();
    },
  });
  useUnsavedWarning(dirty);
  const leave = () => (dirty ? askToDiscard(onClose) : onClose());

  return (
    <Dialog
      {...dialog}
      onClose={leave}
      onSubmit={() => {
        if (!saving.isPending) saving.mutate();
      }}
      footer={
        <>
          <Problem error={saving.error} />
          <div className="row">
            {otherActions}
            <span className="grow" />
            <Button onClick={leave}>Cancel</Button>
            <Button type="submit" tone="primary" busy={saving.isPending}>
              {saveLabel}
            </Button>
          </div>
        </>
      }
    />
  );
}
