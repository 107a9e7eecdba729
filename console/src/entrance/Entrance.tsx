import type { Account } from "plinth-sdk";
import { Brand } from "../app/Brand";
import { useServer } from "../app/queries";
import { Loaded } from "../ui/Loaded";
import { Notice } from "../ui/Notice";
import { Installer } from "./Installer";
import { SignIn } from "./SignIn";

/** All that anyone but an admin sees. */
export function Entrance({ account }: { account: Account | null }) {
  const methods = useServer(["methods"], (plinth, call) => plinth.auth.methods(call), { gcTime: 0 });
  return (
    <main className="entrance">
      <div className="card stack">
        <Brand />
        {account && <Notice tone="warning">{account.email} is not an admin. The console is for admins only.</Notice>}
        <Loaded query={methods}>
          {({ needsFirstAdmin, mail }) => (needsFirstAdmin ? <Installer /> : <SignIn canReset={mail} />)}
        </Loaded>
      </div>
    </main>
  );
}
