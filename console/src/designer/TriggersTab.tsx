import { Checkbox, Input, Select } from "../ui/fields";
import type { Draft } from "../ui/useDraft";
import { toReceiverDraft } from "../webhooks/receiver";
import { ReceiverFields } from "../webhooks/ReceiverFields";
import { newKey, type TableDraft, type TriggerDraft } from "./draft";
import { ItemCard, ItemList } from "./ItemList";

const ACTIONS = [
  ["*", "Any change"],
  ["create", "On create"],
  ["update", "On update"],
  ["delete", "On delete"],
] as const;

const newTrigger = (): TriggerDraft => ({ ...toReceiverDraft({}), key: newKey(), action: "*", active: true });

export function TriggersTab({ draft }: { draft: Draft<TableDraft> }) {
  return (
    <ItemList
      title="Triggers"
      description="Webhooks that are sent when a record of this table changes."
      addLabel="Add trigger"
      create={newTrigger}
      {...draft.bind("triggers")}
    >
      {({ item: trigger, change, remove }) => (
        <ItemCard
          label={`Trigger ${trigger.name ?? ""}`}
          onRemove={remove}
          startsOpen
          summary={
            <>
              <Input
                aria-label="Name"
                placeholder="Name in the log"
                value={trigger.name ?? ""}
                onChange={(name) => change({ name: name || undefined })}
              />
              <Select
                aria-label="Action"
                options={ACTIONS}
                value={trigger.action}
                onChange={(action) => change({ action })}
              />
              <Checkbox label="Active" value={trigger.active} onChange={(active) => change({ active })} />
            </>
          }
        >
          <ReceiverFields receiver={trigger} change={change} />
        </ItemCard>
      )}
    </ItemList>
  );
}
