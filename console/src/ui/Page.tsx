import { useEffect, type ReactNode } from "react";

interface Props {
  title: string;
  description?: string | null;
  actions?: ReactNode;
  tabs?: ReactNode;
  children: ReactNode;
}

/** A page whose children lay themselves out, edge to edge. */
export function PageFrame({ title, description, actions, tabs, children }: Props) {
  useEffect(() => {
    document.title = `${title} · Plinth`;
  }, [title]);
  return (
    <div className="page">
      <header className="page-header">
        <div className="grow">
          <h1 className="clipped">{title}</h1>
          {description && <p className="muted">{description}</p>}
        </div>
        {actions}
      </header>
      {tabs}
      {children}
    </div>
  );
}

export function Page({ children, ...frame }: Props) {
  return (
    <PageFrame {...frame}>
      <div className="page-body">{children}</div>
    </PageFrame>
  );
}

export function Section({ title, description, actions, children }: Omit<Props, "tabs">) {
  return (
    <section className="stack tight" aria-label={title}>
      <div className="row wrap">
        <div className="grow">
          <h2>{title}</h2>
          {description && <small className="muted">{description}</small>}
        </div>
        {actions}
      </div>
      {children}
    </section>
  );
}
