import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";

interface ButtonProps extends ComponentProps<"button"> {
  tone?: "primary" | "danger" | "quiet";
  icon?: LucideIcon;
  busy?: boolean;
}

/** A busy button ignores clicks, but is not disabled, which would take the focus from it. */
export function Button({ tone, icon: Icon, busy = false, onClick, className = "", children, ...rest }: ButtonProps) {
  return (
    <button
      type="button"
      className={`button ${tone ?? ""} ${className}`}
      aria-disabled={busy || undefined}
      onClick={busy ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {busy ? <LoaderCircle className="spinning" /> : Icon && <Icon />}
      {children}
    </button>
  );
}

export function IconButton({ label, ...rest }: ButtonProps & { label: string; icon: LucideIcon }) {
  return <Button tone="quiet" className="icon" aria-label={label} title={label} {...rest} />;
}
