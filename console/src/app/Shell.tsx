import { Compass } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { Button } from "../ui/Button";
import { Empty } from "../ui/Empty";
import { Page } from "../ui/Page";
import { useAddress } from "./address";
import { CrashGuard } from "./CrashGuard";
import { GoTo } from "./GoTo";
import { HOME, PAGES } from "./pages";
import { Sidebar } from "./Sidebar";

export function Shell() {
  const [current = HOME] = useAddress().path;
  const Content = PAGES.find((page) => page.path === current)?.content ?? NoSuchPage;
  const main = useRef<HTMLElement>(null);
  const [goingTo, setGoingTo] = useState(false);

  useEffect(() => {
    function onKey(event: KeyboardEvent) {
      const typing = event.target instanceof Element && event.target.closest("input, textarea, select, .code-editor");
      if (event.key === "k" && (event.ctrlKey || event.metaKey)) {
        event.preventDefault();
        setGoingTo(true);
      } else if (event.key === "/" && !typing) {
        event.preventDefault();
        main.current?.querySelector<HTMLElement>(".page input[type=search]")?.focus();
      }
    }
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);

  return (
    <div className="shell">
      <Button className="skip-link" onClick={() => main.current?.focus()}>
        Skip to the page
      </Button>
      <Sidebar current={current} onGoTo={() => setGoingTo(true)} />
      <main ref={main} tabIndex={-1}>
        <CrashGuard key={current}>
          <Content />
        </CrashGuard>
      </main>
      {goingTo && <GoTo onClose={() => setGoingTo(false)} />}
    </div>
  );
}

function NoSuchPage() {
  return (
    <Page title="Not found">
      <Empty icon={Compass} title="There is no such page">
        Choose one from the menu.
      </Empty>
    </Page>
  );
}
