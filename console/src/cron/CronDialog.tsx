import type { CronJob, CronJobInput } from "plinth-sdk";
import { usePlinth } from "../app/server";
import { DeleteButton } from "../ui/DeleteButton";
import { CodeField } from "../ui/editor/CodeField";
import { Checkbox, SelectField, TextField } from "../ui/fields";
import { FormDialog } from "../ui/FormDialog";
import { useDraft } from "../ui/useDraft";
import { readBody, toReceiverDraft, toReceiverInput } from "../webhooks/receiver";
import { ReceiverFields } from "../webhooks/ReceiverFields";

export const JOB_TYPES = { script: "A script", sql: "SQL", http: "A request" };

const ZONES = ["UTC", ...Intl.supportedValuesOf("timeZone").filter((zone) => zone !== "UTC")];

export function CronDialog({ job, onClose }: { job: CronJob | undefined; onClose: () => void }) {
  const { cron } = usePlinth();
  const { values, bind, change, dirty } = useDraft({
    name: job?.name ?? "",
    schedule: job?.schedule ?? "0 3 * * *",
    timezone: job?.timezone ?? "UTC",
    type: job?.type ?? "script",
    once: job?.once ?? false,
    active: job?.active ?? true,
    sql: job?.sql ?? "",
    code: job?.code ?? "",
    ...toReceiverDraft(job ?? {}),
  });

  function save() {
    const { name, schedule, timezone, type, once, active, sql, code } = values;
    const work =
      type === "http"
        ? { ...toReceiverInput(values), body: readBody(values.body) }
        : type === "sql"
          ? { sql }
          : { code };
    const input: CronJobInput = { name, schedule, timezone, type, once, active, ...work };
    return job ? cron.update(job.name, input) : cron.create(input);
  }

  return (
    <FormDialog
      shape="drawer"
      title={job ? `Edit ${job.name}` : "New cron job"}
      {...{ dirty, save, onClose }}
      otherActions={job && <DeleteButton what={job.name} run={() => cron.delete(job.name).then(onClose)} />}
    >
      <div className="columns">
        <TextField label="Name" required disabled={!!job} {...bind("name")} />
        <SelectField
          label="Runs"
          options={Object.entries(JOB_TYPES) as [CronJob["type"], string][]}
          {...bind("type")}
        />
      </div>
      <div className="columns">
        <TextField
          label="Schedule"
          className="mono"
          required
          hint="Minute, hour, day, month and weekday; or @daily."
          {...bind("schedule")}
        />
        <SelectField label="Time zone" options={ZONES} {...bind("timezone")} />
      </div>
      {values.type === "script" && (
        <CodeField label="Code" note="with an admin's rights" language="javascript" lines={10} {...bind("code")} />
      )}
      {values.type === "sql" && (
        <CodeField
          label="SQL"
          hint="Its writes make no events: no hook, trigger, subscriber or index learns of them."
          language="sql"
          lines={10}
          {...bind("sql")}
        />
      )}
      {values.type === "http" && <ReceiverFields receiver={values} change={change} hasBody />}
      <div className="row wrap spaced">
        <Checkbox label="Active" {...bind("active")} />
        <Checkbox label="Delete it after its first success" {...bind("once")} />
      </div>
    </FormDialog>
  );
}
