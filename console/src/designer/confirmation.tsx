import { ConfirmRequiredError, type ConfirmChallenge, type SchemaImpact } from "plinth-sdk";
import { count } from "../ui/format";
import { Notice } from "../ui/Notice";
import { requireConsent } from "../ui/Questions";

/** Makes a change. Whenever the server answers that data would be lost, the user sees what, and decides. */
export async function withConfirmation<Result>(
  action: string,
  change: (confirm: ConfirmChallenge | undefined) => Promise<Result>,
  confirm?: ConfirmChallenge,
): Promise<Result> {
  try {
    return await change(confirm);
  } catch (error) {
    if (!(error instanceof ConfirmRequiredError)) throw error;
    await requireConsent({ title: "This change can lose data", body: <Impact {...error.challenge} />, action });
    return withConfirmation(action, change, error.challenge);
  }
}

function Impact({
  affectedRows,
  removedTables,
  removedColumns,
  narrowedColumns,
  removedHooks,
  removedCronJobs,
  removedRelationsCount,
  steps,
}: SchemaImpact) {
  const losses = [
    ...removedTables.map((name) => `The table ${name}, with all its records`),
    ...removedColumns.map((name) => `The column ${name}, with all its values`),
    ...narrowedColumns.map((name) => `Whatever no longer fits the column ${name}`),
    ...removedHooks.map((name) => `The hook ${name}`),
    ...removedCronJobs.map((name) => `The cron job ${name}`),
    ...(removedRelationsCount > 0 ? [`The links of ${count(removedRelationsCount, "relation")}`] : []),
  ];
  return (
    <>
      {affectedRows > 0 ? (
        <Notice tone="bad">It affects the data of {count(affectedRows, "row")}, and cannot be undone.</Notice>
      ) : (
        <Notice tone="info">No row holds any of that data now.</Notice>
      )}
      <Points title="What would be lost" points={losses} />
      <Points title="What would be done" points={steps} />
    </>
  );
}

function Points({ title, points }: { title: string; points: string[] }) {
  return (
    points.length > 0 && (
      <div>
        <h3>{title}</h3>
        <ul className="impact wrapped">
          {points.map((point, index) => (
            <li key={index}>{point}</li>
          ))}
        </ul>
      </div>
    )
  );
}
