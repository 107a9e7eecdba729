import { Table2 } from "lucide-react";
import { useState } from "react";
import { Dialog } from "../ui/Dialog";
import { Input } from "../ui/fields";
import { href } from "./address";
import { useOwnTables } from "./catalog";
import { PAGES } from "./pages";

const STEPS: Partial<Record<string, number>> = { ArrowUp: -1, ArrowDown: 1 };

/** Reaches any page or table by typing some of its name. */
export function GoTo({ onClose }: { onClose: () => void }) {
  const [typed, setTyped] = useState("");
  const [chosen, setChosen] = useState(0);
  const places = [
    ...useOwnTables().map(({ name }) => ({ title: name, icon: Table2, address: href(["tables", name]) })),
    ...PAGES.map(({ title, icon, path }) => ({ title, icon, address: href([path]) })),
  ].filter(({ title }) => title.toLowerCase().includes(typed.trim().toLowerCase()));

  function open(address: string | undefined) {
    if (!address) return;
    onClose();
    location.assign(address);
  }

  return (
    <Dialog title="Go to" onClose={onClose} onSubmit={() => open(places[chosen]?.address)}>
      <Input
        role="combobox"
        aria-label="Page or table"
        aria-expanded
        aria-controls="places"
        aria-activedescendant={`place-${chosen}`}
        placeholder="A page or a table"
        value={typed}
        onChange={(text) => {
          setTyped(text);
          setChosen(0);
        }}
        onKeyDown={(event) => {
          const step = STEPS[event.key];
          if (!step || places.length === 0) return;
          event.preventDefault();
          const next = (chosen + step + places.length) % places.length;
          setChosen(next);
          document.getElementById(`place-${next}`)?.scrollIntoView({ block: "nearest" });
        }}
      />
      <div id="places" className="choices" role="listbox" aria-label="Places">
        {places.map(({ title, icon: Icon, address }, index) => (
          <div
            key={address}
            id={`place-${index}`}
            className="nav-link"
            role="option"
            aria-selected={index === chosen}
            onClick={() => open(address)}
          >
            <Icon /> <span className="clipped">{title}</span>
          </div>
        ))}
        {places.length === 0 && <p className="muted">Nothing has that name.</p>}
      </div>
    </Dialog>
  );
}
