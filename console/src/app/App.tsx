import { useEffect } from "react";
import { Entrance } from "../entrance/Entrance";
import { useAddress } from "./address";
import { queryClient } from "./queries";
import { clientOf, PlinthContext, useAccount } from "./server";
import { Shell } from "./Shell";

export function App() {
  const { database } = useAddress();
  const account = useAccount();
  const admin = account?.isAdmin ? account.id : undefined;

  // What one admin has read is not left for the next.
  useEffect(() => (admin ? () => void queryClient.resetQueries({ type: "inactive" }) : undefined), [admin]);

  return admin ? (
    <PlinthContext value={clientOf(database)}>
      <Shell key={`${admin} ${database}`} />
    </PlinthContext>
  ) : (
    <Entrance account={account} />
  );
}
