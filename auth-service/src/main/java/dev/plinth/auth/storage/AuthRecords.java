package dev.plinth.auth.storage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The system tables of this service, as a procedure on a virtual thread uses them: every call but {@link #fetch} waits. */
public final class AuthRecords {
    public static final String ID = "id";
    public static final String ACCOUNT = "account";
    public static final String EXPIRES_AT = "expiresAt";

    private static final Pattern UUID_TEXT = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    private final Bus bus;

    public AuthRecords(Bus bus) {
        this.bus = bus;
    }

    public Instant now() {
        return bus.clock().instant();
    }

    public static Filter is(String field, @Nullable Object value) {
        return Filter.where(field, Operator.EQUAL, value);
    }

    public static Filter after(String field, Instant time) {
        return Filter.where(field, Operator.GREATER, time);
    }

    /** The row with this id, if it is the account's own. Text that is no id matches nothing. */
    public static Filter owned(String accountId, String id) {
        return Filter.and(
                is(ACCOUNT, accountId),
                Filter.where(ID, Operator.IN, UUID_TEXT.matcher(id).matches() ? List.of(id) : List.of()));
    }

    public static Write create(String table, ObjectNode values) {
        return new Write.Create(table, values, Selection.NOTHING);
    }

    public static Write update(String table, Filter filter, ObjectNode values) {
        return new Write.UpdateWhere(table, filter, values, null);
    }

    public <T> Future<List<T>> fetch(String table, Query query, Class<T[]> type) {
        return bus.call(RecordsContract.LIST, ListRequest.of(Scope.SYSTEM, table, query))
                .map(page -> List.of(Json.read(page.items(), type)));
    }

    public <T> List<T> list(String table, Query query, Class<T[]> type) {
        return fetch(table, query, type).await();
    }

    public <T> Optional<T> first(String table, Filter filter, Class<T[]> type) {
        return list(table, Query.where(filter, 1), type).stream().findFirst();
    }

    public boolean exists(String table, Filter filter) {
        return first(table, filter, JsonNode[].class).isPresent();
    }

    /** One transaction. */
    public void write(List<Write> writes) {
        commit(writes);
    }

    public void write(Write... writes) {
        commit(List.of(writes));
    }

    /** Makes a write by filter and tells whether it matched anything. The others commit with it either way. */
    public boolean matched(Write write, Write... alongside) {
        return commit(Stream.concat(Stream.of(write), Stream.of(alongside)).toList())
                        .outcomes()
                        .getFirst()
                        .affected()
                > 0;
    }

    private WriteReply commit(List<Write> writes) {
        return bus.call(RecordsContract.WRITE, WriteRequest.of(Scope.SYSTEM, writes.toArray(Write[]::new)))
                .await();
    }
}
