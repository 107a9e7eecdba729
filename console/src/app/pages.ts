import {
  Clock,
  Code,
  Database,
  Folder,
  GitBranch,
  Network,
  Radio,
  Search,
  Server,
  Table2,
  Users,
  Webhook,
  Workflow,
  type LucideIcon,
} from "lucide-react";
import type { ComponentType } from "react";
import { AccountsPage } from "../accounts/AccountsPage";
import { ClusterPage } from "../cluster/ClusterPage";
import { CronPage } from "../cron/CronPage";
import { DatabasesPage } from "../databases/DatabasesPage";
import { DiagramPage } from "../diagram/DiagramPage";
import { FilesPage } from "../files/FilesPage";
import { FunctionsPage } from "../functions/FunctionsPage";
import { GroupsPage } from "../groups/GroupsPage";
import { MigrationsPage } from "../migrations/MigrationsPage";
import { TablesPage } from "../records/TablesPage";
import { SearchPage } from "../search/SearchPage";
import { WebhooksPage } from "../webhooks/WebhooksPage";
import { WorkflowsPage } from "../workflows/WorkflowsPage";

export interface PageEntry {
  path: string;
  title: string;
  icon: LucideIcon;
  content: ComponentType;
}

export const HOME = "tables";

/** The sidebar, by heading. */
export const SECTIONS: Record<string, PageEntry[]> = {
  Data: [
    { path: HOME, title: "Tables", icon: Table2, content: TablesPage },
    { path: "diagram", title: "Diagram", icon: Network, content: DiagramPage },
    { path: "search", title: "Search", icon: Search, content: SearchPage },
    { path: "files", title: "Files", icon: Folder, content: FilesPage },
    { path: "accounts", title: "Accounts", icon: Users, content: AccountsPage },
  ],
  Automation: [
    { path: "functions", title: "Functions", icon: Code, content: FunctionsPage },
    { path: "cron", title: "Cron", icon: Clock, content: CronPage },
    { path: "webhooks", title: "Webhooks", icon: Webhook, content: WebhooksPage },
    { path: "workflows", title: "Workflows", icon: Workflow, content: WorkflowsPage },
    { path: "groups", title: "Consumer groups", icon: Radio, content: GroupsPage },
  ],
  Server: [
    { path: "migrations", title: "Migrations", icon: GitBranch, content: MigrationsPage },
    { path: "databases", title: "Databases", icon: Database, content: DatabasesPage },
    { path: "cluster", title: "Cluster", icon: Server, content: ClusterPage },
  ],
};

export const PAGES = Object.values(SECTIONS).flat();
