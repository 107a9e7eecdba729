import { LogOut, Moon, Sun } from "lucide-react";
import { ActionButton } from "../ui/ActionButton";
import { Button, IconButton } from "../ui/Button";
import { Select } from "../ui/fields";
import { NavLink } from "../ui/NavLink";
import { href, hrefIn } from "./address";
import { Brand } from "./Brand";
import { useDatabases } from "./catalog";
import { SECTIONS } from "./pages";
import { useAccount, usePlinth } from "./server";
import { toggleTheme, useIsDark } from "./theme";

export function Sidebar({ current, onGoTo }: { current: string; onGoTo: () => void }) {
  const plinth = usePlinth();
  const databases = useDatabases().data?.map(({ name }) => name) ?? [];
  const email = useAccount()?.email;
  const dark = useIsDark();
  return (
    <aside className="sidebar">
      <Brand />
      <Select
        aria-label="Database"
        title="Database"
        options={databases}
        value={plinth.database}
        onChange={(database) => location.assign(hrefIn(database, [current]))}
      />
      <nav aria-label="Pages of the console">
        {Object.entries(SECTIONS).map(([heading, pages]) => [
          <div key={heading} className="nav-heading">
            {heading}
          </div>,
          ...pages.map(({ path, title, icon }) => (
            <NavLink key={path} href={href([path])} icon={icon} current={path === current}>
              {title}
            </NavLink>
          )),
        ])}
      </nav>
      <Button tone="quiet" className="go-to" onClick={onGoTo}>
        Go to… <kbd>Ctrl K</kbd>
      </Button>
      <div className="row sidebar-account">
        <small className="grow clipped muted" title={email}>
          {email}
        </small>
        <IconButton
          label={dark ? "Use the light theme" : "Use the dark theme"}
          icon={dark ? Sun : Moon}
          onClick={toggleTheme}
        />
        <ActionButton iconOnly label="Sign out" icon={LogOut} run={() => plinth.auth.logout()} />
      </div>
    </aside>
  );
}
