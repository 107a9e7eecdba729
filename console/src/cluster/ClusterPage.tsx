import { Page } from "../ui/Page";
import { Nodes } from "./Nodes";
import { Replicas } from "./Replicas";
import { Shards } from "./Shards";

export function ClusterPage() {
  return (
    <Page title="Cluster" description="The processes that serve this installation.">
      <Nodes />
      <Shards />
      <Replicas />
    </Page>
  );
}
