import type { LucideIcon } from "lucide-react";

interface Props {
  href: string;
  icon: LucideIcon;
  current: boolean;
  children: string;
}

export function NavLink({ href, icon: Icon, current, children }: Props) {
  return (
    <a className="nav-link" href={href} title={children} aria-current={current ? "page" : undefined}>
      <Icon />
      <span className="clipped">{children}</span>
    </a>
  );
}
