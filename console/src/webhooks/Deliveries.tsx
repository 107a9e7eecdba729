import { RotateCw } from "lucide-react";
import type { Delivery, DeliveryStatus } from "plinth-sdk";
import { useState } from "react";
import { PAGED, POLLED, useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { ActionButton } from "../ui/ActionButton";
import { Status } from "../ui/Badge";
import { CodeBlock } from "../ui/CodeBlock";
import { DataTable } from "../ui/DataTable";
import { Dialog } from "../ui/Dialog";
import { Facts } from "../ui/Facts";
import { Select } from "../ui/fields";
import { Notice } from "../ui/Notice";
import { Section } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Time } from "../ui/Time";

const STATUSES = [["", "Any status"], "pending", "success", "failed"] as const;

const causeOf = ({ action, collection, recordId }: Delivery) => collection && [action, collection, recordId].join(" ");

export function Deliveries() {
  const { webhookLogs } = usePlinth();
  const [{ status, page }, setListing] = useState({ status: "" as DeliveryStatus | "", page: 1 });
  const [opened, setOpened] = useState<Delivery>();
  const deliveries = useServer(
    ["deliveries", status, page],
    (_, call) => webhookLogs.list({ ...call, page, status: status || undefined }),
    { ...PAGED, ...POLLED },
  );
  return (
    <Section
      title="Deliveries"
      actions={
        <div className="filter-select">
          <Select
            aria-label="Status"
            options={STATUSES}
            value={status}
            onChange={(chosen) => setListing({ status: chosen, page: 1 })}
          />
        </div>
      }
    >
      <Paged query={deliveries} onTurn={(next) => setListing({ status, page: next })}>
        {(rows) => (
          <DataTable
            label="Deliveries"
            rows={rows}
            rowKey={({ id }) => id}
            onOpen={setOpened}
            empty="No deliveries were found."
            columns={[
              { title: "Queued", cell: ({ createdAt }) => <Time value={createdAt} /> },
              { title: "Webhook", cell: ({ name }) => name },
              { title: "About", cell: causeOf },
              { title: "Status", cell: (delivery) => <Status value={delivery.status} /> },
              { title: "Tries", kind: "number", cell: ({ tries }) => tries },
              { title: "Answer", cell: ({ error, responseStatus }) => error ?? responseStatus },
            ]}
            actions={(delivery) =>
              delivery.status === "failed" && (
                <ActionButton
                  tone="quiet"
                  icon={RotateCw}
                  label="Replay"
                  run={() => webhookLogs.replay(delivery.id)}
                  done="Queued again."
                />
              )
            }
          />
        )}
      </Paged>
      {opened && (
        <Details
          delivery={deliveries.data?.items.find(({ id }) => id === opened.id) ?? opened}
          onClose={() => setOpened(undefined)}
        />
      )}
    </Section>
  );
}

function Details({ delivery, onClose }: { delivery: Delivery; onClose: () => void }) {
  const { name, status, tries, responseStatus, eventId, nextTryAt, finishedAt, error, payload } = delivery;
  return (
    <Dialog shape="drawer" title={`Delivery of ${name}`} onClose={onClose}>
      <Facts
        facts={{
          Status: <Status value={status} />,
          Tries: tries,
          Answer: responseStatus,
          About: causeOf(delivery),
          Event: eventId,
          "Next try": nextTryAt && <Time value={nextTryAt} />,
          Ended: finishedAt && <Time value={finishedAt} />,
        }}
      />
      {error && <Notice tone="bad">{error}</Notice>}
      {payload ? (
        <CodeBlock label="Body" text={payload} />
      ) : (
        <p className="muted">A body is kept only until it has arrived.</p>
      )}
    </Dialog>
  );
}
