import { POLLED, useServer } from "../app/queries";
import { Badge } from "../ui/Badge";
import { DataTable } from "../ui/DataTable";
import { Loaded } from "../ui/Loaded";
import { Section } from "../ui/Page";
import { Time } from "../ui/Time";

export function Nodes() {
  const nodes = useServer(["nodes"], (plinth, call) => plinth.nodes.list(call), POLLED);
  return (
    <Section title="Nodes">
      <Loaded query={nodes}>
        {(rows) => (
          <DataTable
            label="Nodes"
            rows={rows}
            rowKey={({ name, address }) => `${name} ${address}`}
            empty="No node has answered."
            columns={[
              { title: "Name", cell: ({ name }) => name },
              { title: "Address", kind: "mono", cell: ({ address }) => address },
              {
                title: "Services",
                kind: "prose",
                cell: ({ services }) => (
                  <div className="row wrap">
                    {services.map((service) => (
                      <Badge key={service}>{service}</Badge>
                    ))}
                  </div>
                ),
              },
              { title: "Version", cell: ({ version }) => version },
              { title: "Started", cell: ({ startedAt }) => <Time value={startedAt} /> },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
