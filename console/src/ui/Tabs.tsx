interface Props<Name extends string> {
  label: string;
  names: readonly Name[];
  value: Name;
  onChange: (name: Name) => void;
}

const STEPS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

export function Tabs<Name extends string>({ label, names, value, onChange }: Props<Name>) {
  return (
    <div
      className="tabs"
      role="tablist"
      aria-label={label}
      onKeyDown={({ key, currentTarget }) => {
        const step = STEPS[key];
        if (!step) return;
        const next =
          currentTarget.querySelectorAll("button")[(names.indexOf(value) + step + names.length) % names.length];
        next?.focus();
        next?.click();
      }}
    >
      {names.map((name) => (
        <button
          key={name}
          type="button"
          role="tab"
          aria-selected={name === value}
          tabIndex={name === value ? 0 : -1}
          onClick={() => onChange(name)}
        >
          {name}
        </button>
      ))}
    </div>
  );
}

/** Tabs that each have an address. */
export function LinkTabs({ tabs }: { tabs: { title: string; href: string; current: boolean }[] }) {
  return (
    <nav className="tabs" aria-label="Sections">
      {tabs.map(({ title, href, current }) => (
        <a key={title} href={href} aria-current={current ? "page" : undefined}>
          {title}
        </a>
      ))}
    </nav>
  );
}
