import { Ban, Send } from "lucide-react";
import type { WorkflowStep } from "plinth-sdk";
import { POLLED, useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { ActionButton } from "../ui/ActionButton";
import { Status } from "../ui/Badge";
import { CodeBlock } from "../ui/CodeBlock";
import { DataTable } from "../ui/DataTable";
import { Dialog } from "../ui/Dialog";
import { Facts } from "../ui/Facts";
import { Input } from "../ui/fields";
import { timeBetween } from "../ui/format";
import { Loaded } from "../ui/Loaded";
import { Notice } from "../ui/Notice";
import { Outcome } from "../ui/Outcome";
import { Section } from "../ui/Page";
import { requireConsent } from "../ui/Questions";
import { Time } from "../ui/Time";
import { asJson, readJson } from "../ui/typed";
import { useDraft } from "../ui/useDraft";

export function RunDialog({ id, onClose }: { id: string; onClose: () => void }) {
  const run = useServer(["run", id], ({ workflow }, call) => workflow.getRun(id, call), POLLED);
  return (
    <Dialog shape="wide" title={`Run of ${run.data?.workflow ?? "a workflow"}`} onClose={onClose}>
      <Loaded query={run}>
        {({ status, createdAt, finishedAt, database, error, steps, input, result }) => (
          <>
            <Facts
              facts={{
                Status: <Status value={status} />,
                Started: <Time value={createdAt} />,
                Took: timeBetween(createdAt, finishedAt),
                Database: database,
                Id: <code>{id}</code>,
              }}
            />
            {error && <Notice tone="bad">{error}</Notice>}
            {input != null && (
              <Section title="Input">
                <CodeBlock label="Input" text={asJson(input)} />
              </Section>
            )}
            <Section title="Steps">
              <Steps steps={steps} />
            </Section>
            {result != null && (
              <Section title="Result">
                <CodeBlock label="Result" text={asJson(result)} />
              </Section>
            )}
            {!finishedAt && (
              <Steering
                id={id}
                awaited={steps.findLast((step) => step.type === "waitFor" && step.status === "waiting")?.name}
              />
            )}
          </>
        )}
      </Loaded>
    </Dialog>
  );
}

function Steps({ steps }: { steps: WorkflowStep[] }) {
  return (
    <DataTable
      label="Steps"
      rows={steps}
      rowKey={({ name }) => name}
      empty="No step has been recorded."
      columns={[
        { title: "Step", cell: ({ name }) => name },
        { title: "Kind", cell: ({ type }) => type },
        { title: "Status", cell: ({ status }) => <Status value={status} /> },
        { title: "Tries", kind: "number", cell: ({ attempts }) => attempts },
        {
          title: "Outcome",
          kind: "prose",
          cell: (step) =>
            step.status === "waiting" && step.readyAt && !step.error ? (
              <>
                until <Time value={step.readyAt} />
              </>
            ) : (
              <Outcome {...step} />
            ),
        },
      ]}
    />
  );
}

function Steering({ id, awaited = "" }: { id: string; awaited?: string }) {
  const { workflow } = usePlinth();
  const { values, bind } = useDraft({ name: "", payload: "" });
  // A step whose name is used again is numbered, but its signal is not.
  const suggested = awaited.replace(/#\d+$/, "");
  const signal = values.name || suggested;

  async function cancel() {
    await requireConsent({
      title: "Cancel this run?",
      body: "No further step begins. What was done stays done.",
      action: "Cancel the run",
    });
    await workflow.cancel(id);
  }

  return (
    <Section title="Signal">
      <div className="row">
        <Input aria-label="Name of the signal" placeholder={suggested || "Name"} {...bind("name")} />
        <Input aria-label="Payload" className="mono" placeholder="Payload, as JSON" {...bind("payload")} />
        <ActionButton
          icon={Send}
          label="Send"
          disabled={!signal}
          run={() => workflow.signal(id, signal, readJson("Payload", values.payload))}
          done="Sent."
        />
      </div>
      <div>
        <ActionButton icon={Ban} label="Cancel the run" run={cancel} />
      </div>
    </Section>
  );
}
