import type { ReactNode } from "react";
import { href, useAddress } from "../app/address";
import { useTables } from "../app/catalog";
import { TableView } from "../records/TableView";
import { Loaded } from "../ui/Loaded";
import { LinkTabs } from "../ui/Tabs";
import { ApiTokens } from "./ApiTokens";
import { AuditLog } from "./AuditLog";

const TABS = { users: "Users", roles: "Roles", tokens: "API tokens", audit: "Audit log" };

export function AccountsPage() {
  const [, tab = "users"] = useAddress().path;
  const tabs = (
    <LinkTabs
      tabs={Object.entries(TABS).map(([path, title]) => ({
        title,
        href: href(["accounts", path]),
        current: path === tab,
      }))}
    />
  );
  if (tab === "tokens") return <ApiTokens tabs={tabs} />;
  if (tab === "audit") return <AuditLog tabs={tabs} />;
  return tab === "roles" ? (
    <SystemTable
      name="role_definition"
      description="Rules name them, as in @request.auth.role.name = 'editor'."
      tabs={tabs}
    />
  ) : (
    <SystemTable name="user_definition" description="They are shared by all databases." tabs={tabs} />
  );
}

function SystemTable({ name, description, tabs }: { name: string; description: string; tabs: ReactNode }) {
  return (
    <Loaded query={useTables()}>
      {(tables) =>
        tables.map(
          (table) =>
            table.name === name && (
              <TableView key={name} table={table} title="Accounts" description={description} tabs={tabs} />
            ),
        )
      }
    </Loaded>
  );
}
