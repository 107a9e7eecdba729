package dev.plinth.query.write;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.contract.scripts.RouteDefinition;
import dev.plinth.core.contract.scripts.ScriptsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.http.PathPattern;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.store.write.Row;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What is special about saving hooks and custom routes, whichever door the write comes through. Blocks. */
public final class ScriptWrites {
    private static final String DATABASE = "database";
    private static final String COLLECTION = "collection";
    private static final String IN_TRANSACTION = "inTransaction";

    private final Bus bus;

    ScriptWrites(Bus bus) {
        this.bus = bus;
    }

    public static boolean holdsScripts(Table table) {
        return table.database().equals(Database.SYSTEM)
                && (table.name().equals(HookDefinition.TABLE) || table.name().equals(RouteDefinition.TABLE));
    }

    /** A new hook that names no database is for the one that its request is in. */
    public static ObjectNode inDatabase(Table table, ObjectNode record, String database) {
        return holdsScripts(table) && table.name().equals(HookDefinition.TABLE) && !record.has(DATABASE)
                ? record.deepCopy().put(DATABASE, database)
                : record;
    }

    /** A script can act as an admin, so no rule may let anyone else write one. */
    static void requireAdmin(Access access, Table table) {
        if (holdsScripts(table)) {
            access.caller().requireAdmin("change scripts");
        }
    }

    /** @param stored null for a new script, whose input must be complete */
    void check(PreparedWrite draft, @Nullable Row stored) {
        RecordInput input = draft.input();
        if (changed(input, stored, "code") instanceof String code) {
            bus.call(ScriptsContract.CHECK, new ScriptsContract.Code(code)).await();
        }
        if (input.table().name().equals(HookDefinition.TABLE)) {
            bindToTable(draft, stored);
            checkInTransaction(input, stored);
            return;
        }
        if (changed(input, stored, "path") instanceof String path) {
            PathPattern.checked(path);
        }
        if (changed(input, stored, "rule") instanceof String rule) {
            checkRule(draft, rule);
        }
    }

    private static void bindToTable(PreparedWrite draft, @Nullable Row stored) {
        RecordInput input = draft.input();
        Catalog catalog = draft.access().catalog();
        Column tableId = column(input, "tableId");
        input.unset(tableId);
        if (stored != null
                && changed(input, stored, COLLECTION) == null
                && changed(input, stored, DATABASE) == null
                && (!input.has(column(input, COLLECTION))
                        || catalog.findTable((Long) requireNonNull(stored.value(tableId)))
                                .isPresent())) {
            return;
        }
        Table target = draft.access().table(text(input, stored, DATABASE), text(input, stored, COLLECTION));
        TableDefinition.Kind kind = target.definition().kind();
        if (holdsScripts(target) || kind == TableDefinition.Kind.JUNCTION || kind == TableDefinition.Kind.INTERNAL) {
            throw ErrorCode.INVALID_VALUE
                    .because(target.name() + " cannot have hooks.")
                    .with("field", COLLECTION);
        }
        input.set(tableId, target.id());
    }

    private static void checkInTransaction(RecordInput input, @Nullable Row stored) {
        if (Boolean.TRUE.equals(value(input, stored, IN_TRANSACTION))
                && text(input, stored, "event").startsWith("before")) {
            throw ErrorCode.INVALID_VALUE
                    .because("\"inTransaction\" is for after-hooks. A before-hook always runs inside the write.")
                    .with("field", IN_TRANSACTION);
        }
    }

    private static void checkRule(PreparedWrite draft, String rule) {
        try {
            if (!(draft.access().rule(draft.table(), rule) instanceof Condition.Constant)) {
                throw ErrorCode.INVALID_FILTER.because("It names a field.");
            }
        } catch (PlinthException refusal) {
            throw refusal.at("\"rule\" may test only the request, as in @request.auth.id != \"\"")
                    .with("field", "rule");
        }
    }

    private static @Nullable Object changed(RecordInput input, @Nullable Row stored, String name) {
        Column column = column(input, name);
        return input.has(column) && (stored == null || !Objects.equals(input.value(column), stored.value(column)))
                ? input.value(column)
                : null;
    }

    private static String text(RecordInput input, @Nullable Row stored, String name) {
        return (String) requireNonNull(value(input, stored, name));
    }

    /** As it will be after the write. */
    private static @Nullable Object value(RecordInput input, @Nullable Row stored, String name) {
        Column column = column(input, name);
        return stored == null || input.has(column) ? input.value(column) : stored.value(column);
    }

    private static Column column(RecordInput input, String name) {
        return input.table().column(name).orElseThrow();
    }
}
