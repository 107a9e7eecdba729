import type { Workflow } from "plinth-sdk";
import { usePlinth } from "../app/server";
import { DeleteButton } from "../ui/DeleteButton";
import { CodeField } from "../ui/editor/CodeField";
import { NumberField, TextField } from "../ui/fields";
import { FormDialog } from "../ui/FormDialog";
import { useDraft } from "../ui/useDraft";

const OUTLINE = `const began = await ctx.step("begin", () => new Date().toISOString());
const approval = await ctx.waitFor("approved", { timeout: "3d" });
return { began, approval };
`;

export function WorkflowDialog({ saved, onClose }: { saved: Workflow | undefined; onClose: () => void }) {
  const { workflow } = usePlinth();
  const { values, bind, dirty } = useDraft({
    name: saved?.name ?? "",
    timeoutMs: saved?.timeoutMs ?? 30_000,
    code: saved?.code ?? OUTLINE,
  });
  const save = () => (saved ? workflow.update(saved.name, values) : workflow.create(values));
  return (
    <FormDialog
      shape="wide"
      title={saved ? `Edit ${saved.name}` : "New workflow"}
      {...{ dirty, save, onClose }}
      otherActions={saved && <DeleteButton what={saved.name} run={() => workflow.delete(saved.name).then(onClose)} />}
    >
      <div className="columns">
        <TextField label="Name" required disabled={!!saved} {...bind("name")} />
        <NumberField label="Time for a step" note="ms" {...bind("timeoutMs")} />
      </div>
      <CodeField
        label="Code"
        language="javascript"
        lines={18}
        {...bind("code")}
        hint="Put whatever has an effect inside ctx.step. Runs under way keep the code that they began with."
      />
    </FormDialog>
  );
}
