package dev.plinth.query.write;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Row;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Linking a row needs the right to view it. A hidden row gets the same answer as one that does not exist. */
final class LinkChecks {
    private final Reader reader;
    private final Map<Long, RowChecks> byTarget = new LinkedHashMap<>();

    LinkChecks(Reader reader) {
        this.reader = reader;
    }

    /** Adds the to-one relations that a write sets, or, given the row as it is, changes. */
    void add(PreparedWrite draft, @Nullable Row current) {
        Access access = draft.access();
        if (access.caller().privileged()) {
            return;
        }
        for (Link link : draft.table().links()) {
            if (link instanceof Link.Reference reference) {
                Column column = reference.join().from();
                Object key = draft.input().value(column);
                if (key != null
                        && !draft.isKnownToKeep(column, current)
                        && !draft.input().isVouchedFor(column)) {
                    add(access, link, List.of(key));
                }
            }
        }
    }

    /** The store's foreign key already covers a caller who may view every row. Anyone may link their own account. */
    void add(Access access, Link link, List<Object> key) {
        Table target = access.catalog().target(link);
        if (SystemTables.isAccounts(target)
                && access.caller() instanceof Caller.Account account
                && account.id().equals(key.getFirst().toString())) {
            return;
        }
        Condition visible = access.require(target, Action.VIEW);
        if (!visible.isTrue()) {
            byTarget.computeIfAbsent(target.id(), _ -> new RowChecks(reader, target))
                    .add(key, new Requirement(visible, () -> missing(link, target)));
        }
    }

    void verify() {
        byTarget.values().forEach(RowChecks::verify);
    }

    static PlinthException missing(Link link, Table target) {
        return ErrorCode.FOREIGN_KEY_VIOLATION
                .because("\"" + link.name() + "\" names a record of " + target.name() + " that does not exist.")
                .with("fields", Json.tree(List.of(link.name())));
    }
}
