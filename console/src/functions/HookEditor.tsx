import type { Hook, HookEvent } from "plinth-sdk";
import { useTables } from "../app/catalog";
import { CodeField } from "../ui/editor/CodeField";
import { Checkbox, NumberField, SelectField, TextField } from "../ui/fields";
import { useDraft } from "../ui/useDraft";
import { ScriptLog } from "./ScriptLog";
import { ScriptPage } from "./ScriptPage";

const EVENTS: HookEvent[] = [
  "beforeCreate",
  "beforeUpdate",
  "beforeDelete",
  "afterCreate",
  "afterUpdate",
  "afterDelete",
];
const HOLD_SCRIPTS = ["hook_definition", "route_definition"];

export function HookEditor({ hook }: { hook: Hook | undefined }) {
  const tables =
    useTables()
      .data?.map(({ name }) => name)
      .filter((name) => !HOLD_SCRIPTS.includes(name)) ?? [];
  const {
    name = "",
    collection = "",
    event = "beforeCreate",
    priority = 0,
    timeoutMs = 5000,
    isEnabled = true,
    inTransaction = false,
    code = "",
  }: Partial<Hook> = hook ?? {};
  const draft = useDraft({ name, collection, event, priority, timeoutMs, isEnabled, inTransaction, code });
  const { bind, values } = draft;
  const isBefore = values.event.startsWith("before");
  const description = isBefore
    ? "It runs inside the write, and may change ctx.record or refuse with ctx.fail."
    : values.inTransaction
      ? "It runs inside the write, with the stored record, and may refuse with ctx.fail."
      : "It runs after the write has been committed, at least once.";

  function chooseEvent(chosen: HookEvent) {
    bind("event").onChange(chosen);
    if (chosen.startsWith("before")) bind("inTransaction").onChange(false);
  }

  const fields = (
    <>
      <div className="columns">
        <TextField label="Name" required {...bind("name")} />
        <SelectField label="Table" required options={[["", "Choose…"], ...tables]} {...bind("collection")} />
        <SelectField label="Event" options={EVENTS} value={values.event} onChange={chooseEvent} />
        <NumberField label="Priority" {...bind("priority")} />
        <NumberField label="Time limit" note="ms" {...bind("timeoutMs")} />
      </div>
      <CodeField
        label="Code"
        note="the body of an async function of ctx, or a bundled module"
        language="javascript"
        lines={12}
        placeholder='if (!ctx.record.title) ctx.fail(422, "Give a title.");'
        {...bind("code")}
      />
      {!isBefore && <Checkbox label="Run inside the write's transaction" {...bind("inTransaction")} />}
      <Checkbox label="Enabled" {...bind("isEnabled")} />
    </>
  );
  return (
    <ScriptPage kind="hooks" id={hook?.id} title={hook?.name ?? "New hook"} {...{ description, draft, fields }}>
      {hook && <ScriptLog script={{ id: `hook:${hook.id}`, name: `hook "${hook.name}"` }} />}
    </ScriptPage>
  );
}
