import { Download, Play, Undo2 } from "lucide-react";
import type { Migration } from "plinth-sdk";
import { usePlinth } from "../app/server";
import { withConfirmation } from "../designer/confirmation";
import { ActionButton } from "../ui/ActionButton";
import { DeleteButton } from "../ui/DeleteButton";
import { download } from "../ui/download";
import { toastWarnings } from "../ui/Toasts";

/** Only the last migration that was applied can be rolled back. */
export function MigrationActions({
  migration: { version, name, status },
  isCurrent,
}: {
  migration: Migration;
  isCurrent: boolean;
}) {
  const { migrations } = usePlinth().settings;

  async function apply() {
    const { warnings } = await withConfirmation("Apply it", (confirm) => migrations.apply(version, { confirm }));
    toastWarnings(`Applied ${name}.`, warnings);
  }

  async function rollBack() {
    const { warnings } = await withConfirmation("Roll it back", (confirm) => migrations.rollback(version, { confirm }));
    toastWarnings(`Rolled back ${name}.`, warnings);
  }

  return (
    <>
      {isCurrent && <ActionButton tone="quiet" icon={Undo2} label="Roll back" run={rollBack} />}
      {status === "pending" && <ActionButton tone="quiet" icon={Play} label="Apply" run={apply} />}
      {status === "pending" && <DeleteButton iconOnly what={name} run={() => migrations.delete(version)} />}
      <ActionButton
        iconOnly
        icon={Download}
        label="Download"
        run={async () => download(`${version}.yaml`, await (await migrations.download(version)).blob())}
      />
    </>
  );
}
