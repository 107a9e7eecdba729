import { useMutation } from "@tanstack/react-query";
import type { Warned } from "plinth-sdk";
import { useRef, type ReactNode } from "react";
import { go, href } from "../app/address";
import { refresh } from "../app/queries";
import { usePlinth } from "../app/server";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Problem } from "../ui/Notice";
import { Page } from "../ui/Page";
import { toastWarnings } from "../ui/Toasts";
import { useUnsavedWarning } from "../ui/unsaved";
import type { Draft } from "../ui/useDraft";

interface Props<Values extends object> {
  kind: "hooks" | "routes";
  /** Absent for a new one. */
  id: number | undefined;
  title: string;
  description: string;
  draft: Draft<Values>;
  fields: ReactNode;
  children: ReactNode;
}

/** What the editors of hooks and routes share. The page stays open after a save, for the log below it. */
export function ScriptPage<Values extends Record<string, unknown>>({
  kind,
  id,
  draft,
  fields,
  children,
  ...page
}: Props<Values>) {
  const plinth = usePlinth();
  const form = useRef<HTMLFormElement>(null);
  useUnsavedWarning(draft.dirty);

  const saving = useMutation({
    async mutationFn(values: Values) {
      const saved = await (id === undefined ? plinth[kind].create(values) : plinth[kind].update(id, values));
      draft.markSaved(values);
      toastWarnings("Saved.", (saved as Warned).warnings);
      await refresh(plinth, ["scripts"]);
      if (id === undefined) go(href(["functions", kind, String(saved.id)]));
    },
  });

  async function remove(savedId: number) {
    await plinth[kind].delete(savedId);
    go(href(["functions"]));
  }

  const actions = (
    <>
      {id !== undefined && <DeleteButton what={page.title} run={() => remove(id)} />}
      <Button
        tone="primary"
        title="Ctrl+S"
        busy={saving.isPending}
        disabled={id !== undefined && !draft.dirty}
        onClick={() => form.current?.requestSubmit()}
      >
        Save
      </Button>
    </>
  );

  return (
    <Page {...page} actions={actions}>
      <form
        ref={form}
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          if (!saving.isPending) saving.mutate(draft.values);
        }}
        onKeyDown={(event) => {
          if (!(event.ctrlKey || event.metaKey) || !["s", "Enter"].includes(event.key)) return;
          event.preventDefault();
          event.currentTarget.requestSubmit();
        }}
      >
        {fields}
        <Problem error={saving.error} />
      </form>
      {children}
    </Page>
  );
}
