import { useServer } from "../app/queries";
import { Status } from "../ui/Badge";
import { Dialog } from "../ui/Dialog";
import { CodeField } from "../ui/editor/CodeField";
import { Facts } from "../ui/Facts";
import { Loaded } from "../ui/Loaded";
import { Time } from "../ui/Time";

export function MigrationDialog({ version, onClose }: { version: string; onClose: () => void }) {
  const migration = useServer(["migration", version], ({ settings }, call) => settings.migrations.get(version, call));
  return (
    <Dialog shape="wide" title={`Migration ${version}`} onClose={onClose}>
      <Loaded query={migration}>
        {({ name, status, createdAt, yaml }) => (
          <>
            <Facts facts={{ Name: name, Status: <Status value={status} />, Stored: <Time value={createdAt} /> }} />
            <CodeField label="Content" language="yaml" value={yaml} />
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
