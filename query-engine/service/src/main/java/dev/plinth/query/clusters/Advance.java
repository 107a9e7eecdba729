package dev.plinth.query.clusters;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.changes.Change;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.clusters.ClusterModel;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.events.EventPages;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.query.request.RequestWrites;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.write.Transaction;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One step of a saved clustering. It reads outside any transaction, and commits only if no other node has made that
 * step meanwhile. A row that changes after it was read has a later event, which a later step deals with. Blocks.
 */
final class Advance {
    private static final int MOST_ROWS = 500;
    private static final int MOST_NUMBERS_READ = 500_000;
    private static final int MOST_NUMBERS_COMPARED = 200_000_000;

    private final Workbench bench;
    private final Access system;
    private final Saved saved;

    Advance(Workbench bench, Access system, Saved saved) {
        this.bench = bench;
        this.system = system;
        this.saved = saved;
    }

    /**
     * Gives whether it got anywhere.
     *
     * @param head the position of the table's last event
     */
    boolean make(long head) {
        if (saved.phase() == Saved.Phase.RETIRED) {
            return removeMembers(Shelf.removing(saved));
        }
        if (Math.max(saved.columnId(), requireNonNullElse(saved.targetId(), 0L))
                >= system.catalog().nextId()) {
            // This node has yet to hear of those columns.
            return false;
        }
        Optional<Table> table = system.catalog()
                .findTable(saved.tableId())
                .filter(found -> saved.column(found).isPresent());
        if (table.isEmpty()) {
            bench.shelf().retire(saved);
            return true;
        }
        if (saved.phase() == Saved.Phase.CLEARING) {
            return removeMembers(Shelf.advancing(
                    saved, Saved.Phase.SCANNING, null, bench.shelf().head(saved.tableId())));
        }
        return saved.phase() == Saved.Phase.SCANNING
                ? scan(table.get())
                : head > saved.position() && follow(table.get());
    }

    private boolean scan(Table table) {
        RowPage page = new RowPage(bench, system, table, saved);
        String last = page.readAfter(saved.after(), pageSize()).orElse(null);
        return store(page, last == null ? Saved.Phase.FOLLOWING : Saved.Phase.SCANNING, last, saved.position());
    }

    private boolean follow(Table table) {
        int pageSize = pageSize();
        List<String> keys;
        try {
            keys = new EventPages(bench.bus(), table.id())
                    .next(
                            saved.position(),
                            pageSize,
                            events -> events.stream()
                                    .limit(pageSize)
                                    .map(event -> RowKeys.of(table, new Change(table, event)::value))
                                    .toList());
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.GAP) {
                throw refusal;
            }
            return commit(_ -> Shelf.advancing(saved, Saved.Phase.CLEARING, null, saved.position()));
        }
        if (keys.isEmpty()) {
            return false;
        }
        RowPage page = new RowPage(bench, system, table, saved);
        page.read(Set.copyOf(keys));
        return store(page, Saved.Phase.FOLLOWING, null, saved.position() + keys.size());
    }

    private boolean store(RowPage page, Saved.Phase phase, @Nullable String after, long position) {
        return commit(session -> {
            page.store(session);
            return Shelf.advancing(saved, phase, after, position);
        });
    }

    private boolean removeMembers(List<Write> afterTheLast) {
        return commit(session -> new Members(system, saved).removeSome(session, mostRows()) ? afterTheLast : List.of());
    }

    /** @param work gives the writes to system tables that go with it */
    private boolean commit(Function<WriteSession, List<Write>> work) {
        Table clusterings = system.table(Database.DEFAULT, Shelf.TABLE);
        Condition unchanged = system.filter(clusterings, Shelf.unchanged(saved));
        return bench.transactions().run(session -> {
            if (session.lock(clusterings, unchanged, Transaction.Intent.UPDATE).isEmpty()) {
                return false;
            }
            WriteRequest writes =
                    WriteRequest.of(Scope.SYSTEM, work.apply(session).toArray(Write[]::new));
            new RequestWrites(session, bench.cipher(), system, writes).run();
            return true;
        });
    }

    private int pageSize() {
        ClusterModel model = bench.models().of(saved).model();
        return Math.clamp(
                Math.min(MOST_NUMBERS_READ / model.dimensions(), MOST_NUMBERS_COMPARED / model.cost()), 1, mostRows());
    }

    private int mostRows() {
        return Math.min(MOST_ROWS, system.limits().rowsPerWrite());
    }
}
