import type { Webhook } from "plinth-sdk";
import { usePlinth } from "../app/server";
import { DeleteButton } from "../ui/DeleteButton";
import { Checkbox, TextField } from "../ui/fields";
import { FormDialog } from "../ui/FormDialog";
import { useDraft } from "../ui/useDraft";
import { readBody, toReceiverDraft, toReceiverInput } from "./receiver";
import { ReceiverFields } from "./ReceiverFields";

export function WebhookDialog({ webhook, onClose }: { webhook: Webhook | undefined; onClose: () => void }) {
  const { webhooks } = usePlinth();
  const { values, bind, change, dirty } = useDraft({
    name: webhook?.name ?? "",
    active: webhook?.active ?? true,
    ...toReceiverDraft(webhook ?? {}),
  });

  function save() {
    const input = { ...toReceiverInput(values), name: values.name, active: values.active, body: readBody(values.body) };
    return webhook ? webhooks.update(webhook.id, input) : webhooks.create(input);
  }

  return (
    <FormDialog
      shape="drawer"
      title={webhook ? `Edit ${webhook.name}` : "New webhook"}
      {...{ dirty, save, onClose }}
      otherActions={
        webhook && (
          <DeleteButton
            what={webhook.name}
            consequence="What it has queued fails."
            run={() => webhooks.delete(webhook.id).then(onClose)}
          />
        )
      }
    >
      <TextField label="Name" required {...bind("name")} />
      <ReceiverFields receiver={values} change={change} hasBody />
      <Checkbox label="Active" {...bind("active")} />
    </FormDialog>
  );
}
