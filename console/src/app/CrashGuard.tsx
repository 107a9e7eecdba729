import { Component, type ReactNode } from "react";
import { Problem } from "../ui/Notice";

/** Keeps the menu alive when a page fails, as one does whose files an upgrade of the server has replaced. */
export class CrashGuard extends Component<{ children: ReactNode }, { error: Error | null }> {
  override state = { error: null as Error | null };

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  override render() {
    const { error } = this.state;
    return error ? <Problem error={error} retry={() => location.reload()} /> : this.props.children;
  }
}
