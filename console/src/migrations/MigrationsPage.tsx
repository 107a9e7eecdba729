import { useMutation } from "@tanstack/react-query";
import { Download, GitBranch, Plus } from "lucide-react";
import { useState } from "react";
import { refreshAll, useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { ActionButton } from "../ui/ActionButton";
import { Status } from "../ui/Badge";
import { Button } from "../ui/Button";
import { DataTable } from "../ui/DataTable";
import { download } from "../ui/download";
import { Empty } from "../ui/Empty";
import { FileButton } from "../ui/FileButton";
import { Loaded } from "../ui/Loaded";
import { Notice, Problem } from "../ui/Notice";
import { Page } from "../ui/Page";
import { Time } from "../ui/Time";
import { toastWarnings } from "../ui/Toasts";
import { GenerateDialog } from "./GenerateDialog";
import { MigrationActions } from "./MigrationActions";
import { MigrationDialog } from "./MigrationDialog";

export function MigrationsPage() {
  const { migrations } = usePlinth().settings;
  const list = useServer(["migrations"], (_, call) => migrations.list(call));
  const status = useServer(["migration status"], (_, call) => migrations.status(call)).data;
  const [generating, setGenerating] = useState(false);
  const [viewed, setViewed] = useState<string>();

  const upload = useMutation({
    async mutationFn(file: File) {
      const { warnings } = await (/\.zip$/i.test(file.name) ? migrations.import(file) : migrations.upload(file));
      toastWarnings(`Stored ${file.name}. Nothing has been applied.`, warnings);
    },
    onSuccess: refreshAll,
  });

  const actions = (
    <>
      <FileButton accept=".yaml,.yml,.zip" busy={upload.isPending} onChoose={(file) => upload.mutate(file)}>
        Upload
      </FileButton>
      <ActionButton
        icon={Download}
        label="Export all"
        disabled={!list.data?.length}
        run={async () => download("migrations.zip", await (await migrations.export()).blob())}
      />
      <Button tone="primary" icon={Plus} disabled={!status?.hasUnsavedChanges} onClick={() => setGenerating(true)}>
        Generate
      </Button>
    </>
  );

  return (
    <Page
      title="Migrations"
      description="Save changes to the schema here, and apply them on another server."
      actions={actions}
    >
      <Problem error={upload.error} />
      {status?.hasUnsavedChanges && (
        <Notice tone="warning">The schema has changes that no migration holds. Generate one to keep them.</Notice>
      )}
      {status?.hasUnsavedChanges === false && <p className="muted">The schema has no unsaved changes.</p>}
      <Loaded query={list}>
        {(rows) => (
          <DataTable
            label="Migrations"
            rows={rows}
            rowKey={({ version }) => version}
            onOpen={({ version }) => setViewed(version)}
            empty={
              <Empty icon={GitBranch} title="No migrations yet">
                Generate one from the tables, or upload those of another server.
              </Empty>
            }
            columns={[
              { title: "Version", kind: "mono", cell: ({ version }) => version },
              { title: "Name", cell: ({ name }) => name },
              { title: "Status", cell: (migration) => <Status value={migration.status} /> },
              { title: "Applied", cell: ({ appliedAt }) => <Time value={appliedAt} /> },
            ]}
            actions={(migration) => (
              <MigrationActions migration={migration} isCurrent={migration.version === status?.currentVersion} />
            )}
          />
        )}
      </Loaded>
      {generating && <GenerateDialog onClose={() => setGenerating(false)} />}
      {viewed && <MigrationDialog version={viewed} onClose={() => setViewed(undefined)} />}
    </Page>
  );
}
