package dev.plinth.testkit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract.QueueRequest;
import dev.plinth.core.contract.records.RecordsContract.Rendered;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operand;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * System tables in memory, which answer {@link RecordsContract}'s lists and writes for a service that is tested without
 * the query engine. A request is atomic. There is no schema: a table exists once it is named, a record with no
 * {@code id} gets the next number, and a field that was never set is null. Rules, cascades and events do not exist.
 */
public final class InMemoryRecords {
    private final Clock clock;
    private Map<String, List<ObjectNode>> tables = new HashMap<>();
    private long lastId;
    private boolean down;

    public InMemoryRecords(Clock clock) {
        this.clock = clock;
    }

    /** While it is down, every request is refused with {@code UNAVAILABLE}. */
    public synchronized void setDown(boolean isDown) {
        down = isDown;
    }

    public synchronized void insert(String table, ObjectNode values) {
        create(table, values);
    }

    /** Copies, oldest first. */
    public synchronized List<ObjectNode> rows(String table) {
        return table(table).stream().map(ObjectNode::deepCopy).toList();
    }

    public synchronized ObjectNode row(String table, String id) {
        return matching(table, withId(id)).getFirst().deepCopy();
    }

    public Page list(ListRequest request) {
        return page(request.table(), request.query());
    }

    public Page listQueue(QueueRequest request) {
        return page(request.table(), request.query());
    }

    public synchronized WriteReply write(WriteRequest request) {
        requireUp();
        Map<String, List<ObjectNode>> before = new HashMap<>();
        tables.keySet().forEach(table -> before.put(table, new ArrayList<>(rows(table))));
        try {
            return new WriteReply(request.writes().stream().map(this::apply).toList());
        } catch (PlinthException refusal) {
            tables = before;
            throw refusal;
        }
    }

    private synchronized Page page(String table, Query query) {
        requireUp();
        List<ObjectNode> found = matching(table, query.filter());
        List<ObjectNode> items = found.stream()
                .sorted(order(query.sort()))
                .skip(query.offset())
                .limit(query.limit() == Query.UNLIMITED ? Long.MAX_VALUE : query.limit())
                .map(row -> select(row, query.selection()))
                .toList();
        return new Page(Json.bytes(items), found.size(), Page.NOT_COUNTED, null);
    }

    private WriteReply.Outcome apply(Write write) {
        String table = write.table();
        return switch (write) {
            case Write.Create create -> written(create(table, create.values()), create.selection());
            case Write.Update update ->
                written(require(table, update.id()).setAll(update.values().deepCopy()), update.selection());
            case Write.Upsert upsert ->
                apply(new Write.UpdateWhere(
                        table, withId(upsert.values().path("id").asText()), upsert.values(), upsert.values()));
            case Write.UpsertOn upsert ->
                apply(new Write.UpdateWhere(
                        table,
                        new Filter.And(upsert.uniqueKey().stream()
                                .map(field -> Filter.where(
                                        field, Operator.EQUAL, upsert.values().get(field)))
                                .toList()),
                        upsert.values(),
                        upsert.values()));
            case Write.Delete delete -> delete(table, List.of(require(table, delete.id())));
            case Write.DeleteWhere delete -> delete(table, matching(table, delete.filter()));
            case Write.UpdateWhere update -> {
                WriteReply.Outcome outcome = update(table, update.filter(), update.values());
                yield outcome.affected() == 0 && update.orCreate() != null
                        ? written(create(table, update.orCreate()), Selection.DEFAULT)
                        : outcome;
            }
            case Write.Conditional conditional -> {
                WriteReply.Outcome outcome = update(table, conditional.expected(), conditional.values());
                if (outcome.affected() > 0) {
                    conditional.dependent().forEach(this::apply);
                }
                yield outcome;
            }
        };
    }

    private ObjectNode create(String table, ObjectNode values) {
        String now = clock.instant().toString();
        ObjectNode row = Json.object()
                .put("id", ++lastId)
                .put("createdAt", now)
                .put("updatedAt", now)
                .setAll(values.deepCopy());
        if (!matching(table, withId(row.path("id").asText())).isEmpty()) {
            throw ErrorCode.UNIQUE_VIOLATION.because(table + " has this id already.");
        }
        table(table).add(row);
        return row;
    }

    private WriteReply.Outcome update(String table, Filter filter, ObjectNode values) {
        List<ObjectNode> rows = matching(table, filter);
        rows.forEach(row -> row.setAll(values.deepCopy()));
        return new WriteReply.Outcome(WriteReply.Effect.UPDATED, null, rows.size());
    }

    private WriteReply.Outcome delete(String table, List<ObjectNode> rows) {
        table(table).removeAll(rows);
        return new WriteReply.Outcome(WriteReply.Effect.DELETED, null, rows.size());
    }

    private ObjectNode require(String table, String id) {
        return matching(table, withId(id)).stream()
                .findFirst()
                .orElseThrow(() -> ErrorCode.NOT_FOUND.because(table + " has no " + id + "."));
    }

    private List<ObjectNode> matching(String table, Filter filter) {
        return table(table).stream().filter(row -> matches(filter, row)).toList();
    }

    private List<ObjectNode> table(String name) {
        return tables.computeIfAbsent(name, _ -> new ArrayList<>());
    }

    private void requireUp() {
        if (down) {
            throw ErrorCode.UNAVAILABLE.because("The database is down.");
        }
    }

    private static WriteReply.Outcome written(ObjectNode row, Selection selection) {
        return new WriteReply.Outcome(
                WriteReply.Effect.UPDATED, new Rendered(Json.bytes(select(row, selection)), ""), 1);
    }

    /** The key column of a relation, such as {@code runId}, has the value that was written as {@code run}. */
    private static ObjectNode select(ObjectNode row, Selection selection) {
        ObjectNode selected = Json.object();
        for (String field : selection.fields()) {
            if (field.equals(Selection.ALL)) {
                selected.setAll(row);
            } else {
                selected.set(field, row.get(row.has(field) ? field : field.replaceFirst("Id$", "")));
            }
        }
        return selected;
    }

    private static Filter withId(String id) {
        return Filter.where("id", Operator.EQUAL, id);
    }

    private static boolean matches(Filter filter, JsonNode value) {
        return switch (filter) {
            case Filter.And and -> and.parts().stream().allMatch(part -> matches(part, value));
            case Filter.Or or -> or.parts().stream().anyMatch(part -> matches(part, value));
            case Filter.Not not -> !matches(not.filter(), value);
            case Filter.At at -> matches(at.filter(), value.path(at.name()));
            case Filter.Test(Operator operator, Operand.Literal literal) ->
                operator.isNegative() != holds(operator.positive(), value, literal.value());
            default -> throw new IllegalArgumentException("InMemoryRecords cannot evaluate " + filter);
        };
    }

    private static boolean holds(Operator operator, JsonNode value, JsonNode operand) {
        if (isNull(value) || isNull(operand)) {
            return operator == Operator.EQUAL && isNull(value) && isNull(operand);
        }
        return switch (operator) {
            case EQUAL -> compare(value, operand) == 0;
            case GREATER -> compare(value, operand) > 0;
            case GREATER_OR_EQUAL -> compare(value, operand) >= 0;
            case LESS -> compare(value, operand) < 0;
            case LESS_OR_EQUAL -> compare(value, operand) <= 0;
            case IN -> operand.valueStream().anyMatch(each -> compare(value, each) == 0);
            case STARTS_WITH -> value.asText().startsWith(operand.asText());
            default -> throw new IllegalArgumentException("InMemoryRecords cannot evaluate " + operator);
        };
    }

    private static Comparator<ObjectNode> order(List<SortKey> keys) {
        Comparator<ObjectNode> order = (_, _) -> 0;
        for (SortKey key : keys) {
            Comparator<ObjectNode> next =
                    Comparator.comparing(row -> row.path(key.path().getFirst()), InMemoryRecords::compare);
            order = order.thenComparing(key.descending() ? next.reversed() : next);
        }
        return order;
    }

    /** Null comes first. */
    private static int compare(JsonNode one, JsonNode other) {
        if (isNull(one) || isNull(other)) {
            return Boolean.compare(isNull(other), isNull(one));
        }
        if (one.isNumber() && other.isNumber()) {
            return one.decimalValue().compareTo(other.decimalValue());
        }
        return isTime(one) && isTime(other)
                ? Instant.parse(one.asText()).compareTo(Instant.parse(other.asText()))
                : one.asText().compareTo(other.asText());
    }

    private static boolean isNull(JsonNode value) {
        return value.isNull() || value.isMissingNode();
    }

    private static boolean isTime(JsonNode value) {
        return value.asText().matches("\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z");
    }
}
