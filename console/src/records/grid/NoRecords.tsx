import { Inbox, SearchX } from "lucide-react";
import { changeQuery } from "../../app/address";
import { Button } from "../../ui/Button";
import { Empty } from "../../ui/Empty";
import type { Listing } from "../useListing";

export function NoRecords({ listing: { filter, search, page } }: { listing: Listing }) {
  if (page > 1) {
    return (
      <Empty
        icon={Inbox}
        title="This page is past the end"
        action={<Button onClick={() => changeQuery({ page: null })}>Go to the first page</Button>}
      />
    );
  }
  if (filter ?? search) {
    return (
      <Empty
        icon={SearchX}
        title="No records match"
        action={<Button onClick={() => changeQuery({ filter: null, search: null })}>Show all</Button>}
      />
    );
  }
  return (
    <Empty icon={Inbox} title="No records yet">
      Add one, import a file, or write through the API. They show here as they come.
    </Empty>
  );
}
