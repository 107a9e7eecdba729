import { useMutation } from "@tanstack/react-query";
import { Play, Plus } from "lucide-react";
import type { Workflow } from "plinth-sdk";
import { useState } from "react";
import { changeQuery, useAddress } from "../app/address";
import { useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { Button } from "../ui/Button";
import { DataTable } from "../ui/DataTable";
import { CodeField } from "../ui/editor/CodeField";
import { formatDuration } from "../ui/format";
import { FormDialog } from "../ui/FormDialog";
import { Loaded } from "../ui/Loaded";
import { Problem } from "../ui/Notice";
import { Page } from "../ui/Page";
import { Time } from "../ui/Time";
import { readJson } from "../ui/typed";
import { RunDialog } from "./RunDialog";
import { Runs } from "./Runs";
import { WorkflowDialog } from "./WorkflowDialog";

export function WorkflowsPage() {
  const workflows = useServer(["workflows"], ({ workflow }, call) => workflow.summaries(call));
  const run = useAddress().query.get("run");
  const [editing, setEditing] = useState<{ workflow?: Workflow }>();
  const [starting, setStarting] = useState<string>();
  const plinth = usePlinth();
  const opening = useMutation({
    mutationFn: async (name: string) => setEditing({ workflow: await plinth.workflow.get(name) }),
  });
  return (
    <Page
      title="Workflows"
      description="Scripts of recorded steps, which can wait for days and outlive a crash."
      actions={
        <Button tone="primary" icon={Plus} onClick={() => setEditing({})}>
          New workflow
        </Button>
      }
    >
      <Problem error={opening.error} />
      <Loaded query={workflows}>
        {(rows) => (
          <DataTable
            label="Workflows"
            rows={rows}
            rowKey={({ id }) => id}
            onOpen={({ name }) => opening.mutate(name)}
            empty="No workflows yet. Write one for work of several steps, none of which may be lost."
            columns={[
              { title: "Name", cell: ({ name }) => name },
              { title: "Time for a step", cell: ({ timeoutMs }) => formatDuration(timeoutMs) },
              { title: "Changed", cell: ({ updatedAt }) => <Time value={updatedAt} /> },
            ]}
            actions={({ name }) => (
              <Button tone="quiet" icon={Play} onClick={() => setStarting(name)}>
                Start
              </Button>
            )}
          />
        )}
      </Loaded>
      <Runs workflows={workflows.data?.map(({ name }) => name) ?? []} />
      {editing && <WorkflowDialog saved={editing.workflow} onClose={() => setEditing(undefined)} />}
      {starting && <StartDialog name={starting} onClose={() => setStarting(undefined)} />}
      {run && <RunDialog id={run} onClose={() => changeQuery({ run: null })} />}
    </Page>
  );
}

function StartDialog({ name, onClose }: { name: string; onClose: () => void }) {
  const { workflow } = usePlinth();
  const [input, setInput] = useState("");
  async function save() {
    const { id } = await workflow.start(name, readJson("Input", input));
    changeQuery({ run: id });
  }
  return (
    <FormDialog title={`Start ${name}`} saveLabel="Start" save={save} onClose={onClose}>
      <CodeField
        label="Input"
        note="JSON, read as ctx.input"
        language="json"
        lines={5}
        value={input}
        onChange={setInput}
      />
    </FormDialog>
  );
}
