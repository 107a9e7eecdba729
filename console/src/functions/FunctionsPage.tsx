import { Code, KeyRound, Pause, Plus, Route, ScrollText, Zap } from "lucide-react";
import { filter, type CustomRoute, type Hook } from "plinth-sdk";
import { href, useAddress } from "../app/address";
import { useServer } from "../app/queries";
import { Empty } from "../ui/Empty";
import { Loaded } from "../ui/Loaded";
import { NavLink } from "../ui/NavLink";
import { Page } from "../ui/Page";
import { HookEditor } from "./HookEditor";
import { RouteEditor } from "./RouteEditor";
import { ScriptLog } from "./ScriptLog";
import { SecretsPage } from "./SecretsPage";

interface Scripts {
  hooks: Hook[];
  routes: CustomRoute[];
}

export function FunctionsPage() {
  const [, kind, id] = useAddress().path;
  const scripts = useServer(["scripts"], async (plinth, call): Promise<Scripts> => {
    const [hooks, routes] = await Promise.all([
      plinth.hooks.getFullList({ ...call, filter: filter`database = ${plinth.database}`, sort: "name" }),
      plinth.routes.getFullList({ ...call, sort: "path" }),
    ]);
    return { hooks, routes };
  });
  const link = (to: string, key: number | string) => ({
    href: href(["functions", to, String(key)]),
    current: kind === to && id === String(key),
  });
  return (
    <div className="split">
      <Loaded query={scripts}>
        {({ hooks, routes }) => (
          <>
            <aside className="side-list">
              <nav aria-label="Scripts">
                <NavLink href={href(["functions"])} icon={ScrollText} current={!kind}>
                  All logs
                </NavLink>
                <NavLink href={href(["functions", "secrets"])} icon={KeyRound} current={kind === "secrets"}>
                  Secrets
                </NavLink>
                <div className="nav-heading">Hooks</div>
                {hooks.map((hook) => (
                  <NavLink key={hook.id} icon={hook.isEnabled ? Zap : Pause} {...link("hooks", hook.id)}>
                    {hook.name}
                  </NavLink>
                ))}
                <NavLink icon={Plus} {...link("hooks", "new")}>
                  New hook
                </NavLink>
                <div className="nav-heading">Routes</div>
                {routes.map((route) => (
                  <NavLink
                    key={route.id}
                    icon={route.isEnabled ? Route : Pause}
                    {...link("routes", route.id)}
                  >{`${route.method} ${route.path}`}</NavLink>
                ))}
                <NavLink icon={Plus} {...link("routes", "new")}>
                  New route
                </NavLink>
              </nav>
            </aside>
            <Chosen key={`${kind ?? ""} ${id ?? ""}`} {...{ hooks, routes, kind, id }} />
          </>
        )}
      </Loaded>
    </div>
  );
}

function Chosen({ hooks, routes, kind, id }: Scripts & { kind?: string; id?: string }) {
  const hook = hooks.find((script) => String(script.id) === id);
  const route = routes.find((script) => String(script.id) === id);
  if (kind === "secrets") return <SecretsPage />;
  if (kind === "hooks" && (hook || id === "new")) return <HookEditor hook={hook} />;
  if (kind === "routes" && (route || id === "new")) return <RouteEditor route={route} />;
  return (
    <Page
      title="Functions"
      description="JavaScript that runs when records are written, or answers a route of your own."
    >
      {hooks.length + routes.length === 0 && (
        <Empty
          icon={Code}
          title="No functions yet"
          action={
            <a className="button primary" href={href(["functions", "hooks", "new"])}>
              <Plus /> New hook
            </a>
          }
        >
          A hook checks or changes a write, or acts after it. A route answers whatever you like under /api.
        </Empty>
      )}
      <ScriptLog />
    </Page>
  );
}
