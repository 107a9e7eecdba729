package dev.plinth.core.contract.scripts;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.files.FileRecordsContract;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.json.Json;

/**
 * One call of a script's {@code ctx.db}, or of an extension.
 *
 * @param depth how many hooks, each set off by a write of the one before, have led to it
 * @param id the key as text, where the operation takes one
 * @param values the record to write, or the body of a search
 * @param options such as {@code filter}, {@code sort} and {@code fields}
 */
public record DataCall(
        Scope scope, int depth, Operation operation, String table, String id, ObjectNode values, ObjectNode options) {
    /** Carries it out in a transaction of its own. */
    public static final Endpoint<DataCall, Result> ALONE =
            Endpoint.of("query.script-data", DataCall.class, Result.class);

    /**
     * Adds a row to an internal system table, as the service. After the commit, {@code SYSTEM_TABLES_WRITTEN} names the
     * table. No script can make this call, since none acts as the service.
     */
    public static DataCall enqueue(String table, ObjectNode values) {
        return new DataCall(Scope.SYSTEM, 0, Operation.ENQUEUE, table, "", values, Json.object());
    }

    /** Gives the {@link FileRecord} of a file that the caller may read. */
    public static DataCall findFile(Scope scope, String id) {
        return new DataCall(scope, 0, Operation.FIND_FILE, FileTables.FILES, id, Json.object(), Json.object());
    }

    /** Makes the record of staged bytes under the caller's rules, and gives it as a {@link FileRecord}. */
    public static DataCall createFile(Scope scope, int depth, FileRecordsContract.Create staged) {
        return new DataCall(
                scope,
                depth,
                Operation.CREATE_FILE,
                FileTables.FILES,
                "",
                (ObjectNode) Json.tree(staged),
                Json.object());
    }

    /** Whether its outcome depends on rows other than those that it locks. A file's bytes never change. */
    public boolean reads() {
        return switch (operation) {
            case LIST, GET, FIRST, SEARCH, AGGREGATE, UPSERT, UPDATE_WHERE, DELETE_WHERE -> true;
            case CREATE, UPDATE -> options.hasNonNull("expand");
            case DELETE, ENQUEUE, FIND_FILE, CREATE_FILE -> false;
        };
    }

    public enum Operation {
        LIST,
        GET,
        FIRST,
        SEARCH,
        AGGREGATE,
        CREATE,
        UPDATE,
        DELETE,
        UPSERT,
        UPDATE_WHERE,
        DELETE_WHERE,
        ENQUEUE,
        FIND_FILE,
        CREATE_FILE;

        public boolean writes() {
            return switch (this) {
                case LIST, GET, FIRST, SEARCH, AGGREGATE, FIND_FILE -> false;
                default -> true;
            };
        }
    }

    public record Result(JsonNode value) {}
}
