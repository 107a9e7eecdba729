package dev.plinth.store.mysql.records;

import dev.plinth.core.schema.Table;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mysql.connection.MySqlErrors;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.sql.SqlSession;
import io.vertx.core.Future;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.Tuple;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The tables that one transaction writes, and whether each is still as the transaction knows it. */
final class Revisions {
    private final MySqlNames names;
    private final Fences fences;
    private final Map<Long, Long> written = new LinkedHashMap<>();
    private volatile @Nullable Table fencedOff;

    Revisions(MySqlNames names, Fences fences) {
        this.names = names;
        this.fences = fences;
    }

    /** Call before each write. It waits for nothing: at a closed fence, the write's own answer is the refusal. */
    void enter(SqlSession session, Table table) {
        if (written.put(table.id(), table.definition().revision()) == null) {
            session.send(fences.enter(session, table).map(open -> {
                if (!open) {
                    fencedOff = table;
                }
                return require(open);
            }));
        }
    }

    /** The table whose fence was found closed, if any. */
    @Nullable
    Table fencedOff() {
        return fencedOff;
    }

    /** The fences are held, so no change to a table's shape can slip in between this and the commit. */
    void check(SqlSession session) {
        if (!written.isEmpty()) {
            session.send(areCurrent(session.connection()).map(Revisions::require));
        }
    }

    Future<Boolean> areCurrent(SqlClient client) {
        String query = names.own("SELECT id, revision FROM @definitions WHERE id IN (")
                + "?,".repeat(written.size() - 1) + "?)";
        return client.preparedQuery(query)
                .execute(Tuple.from(List.copyOf(written.keySet())))
                .recover(MySqlErrors::failed)
                .map(rows -> rows.stream().allMatch(row -> row.getLong(1).equals(written.get(row.getLong(0)))));
    }

    private static boolean require(boolean unchanged) {
        if (!unchanged) {
            throw StoreErrors.schemaChanged();
        }
        return true;
    }
}
