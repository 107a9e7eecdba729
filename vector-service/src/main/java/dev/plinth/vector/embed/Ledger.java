package dev.plinth.vector.embed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.client.VectorNodes;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.value.Digests;
import dev.plinth.core.value.RecordId;
import dev.plinth.core.work.CompareAndSet;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The system tables of one embedded column: its progress, who may advance it, and the rows that failed. Blocks. */
final class Ledger {
    private static final String PROGRESS = "_embedders";
    private static final String FAILURES = "_embedding_failures";
    private static final Duration LEASE = Duration.ofMinutes(3);
    private static final int FAILURES_SHOWN = 20;

    private final Bus bus;
    private final EmbedPlan plan;
    private final VectorNodes nodes;
    private final String id;
    private final SystemRecords<Progress> progress;

    private record StoredFailure(String key, String reason) {}

    Ledger(Bus bus, EmbedPlan plan) {
        this.bus = bus;
        this.plan = plan;
        this.nodes = new VectorNodes(bus);
        this.id = idOf(plan.column().id());
        this.progress = new SystemRecords<>(bus, PROGRESS, Progress.class, Selection.DEFAULT);
    }

    /** For a column that is no longer embedded. Its checkpoint takes everything else with it. */
    static void forget(Bus bus, long columnId) {
        Write delete = new Write.DeleteWhere(Checkpoints.TABLE, Filter.where("id", Operator.EQUAL, idOf(columnId)));
        bus.call(RecordsContract.WRITE, WriteRequest.of(Scope.SYSTEM, delete)).await();
    }

    Optional<Progress> read() {
        return progress.first(own());
    }

    /** Begins a pass, whoever is at work. */
    void begin(Progress fresh) {
        ObjectNode values = values(fresh).put("id", id).put("checkpoint", id);
        progress.write(
                checkpoint(fresh),
                new Write.Upsert(PROGRESS, values, Selection.NOTHING),
                new Write.DeleteWhere(FAILURES, ofThisColumn()));
    }

    /**
     * Whether this node may take the step from there. A provider charges for each text, so while nodes disagree about
     * who is in charge, a step that a live one has begun is left to it.
     */
    boolean claim(Progress from) {
        Instant now = Instant.now();
        List<String> others =
                nodes.live().stream().filter(node -> !node.equals(nodes.self())).toList();
        Filter free = new Filter.Or(List.of(
                new Filter.Not(Filter.where("owner", Operator.IN, others)),
                new Filter.Not(Filter.where("leaseUntil", Operator.GREATER, now))));
        ObjectNode lease = Json.object()
                .put("owner", nodes.self())
                .put("leaseUntil", now.plus(LEASE).toString());
        return progress.write(new Write.UpdateWhere(PROGRESS, Filter.and(stillAt(from), free), lease, null))
                        .getFirst()
                        .affected()
                > 0;
    }

    /**
     * Commits the vectors together with the step from one progress to the next, or nothing if the progress has
     * moved meanwhile: a node that was paused must not lay the vector of an old text over a newer one.
     *
     * @param settled the keys whose earlier failures no longer count
     * @param failures the reason for each key
     */
    void commit(Progress from, Progress to, List<Write> vectors, List<String> settled, Map<String, String> failures) {
        List<Write> writes = new ArrayList<>(vectors);
        if (!settled.isEmpty()) {
            writes.add(new Write.DeleteWhere(
                    FAILURES,
                    Filter.where(
                            "id",
                            Operator.IN,
                            settled.stream().map(this::failureId).toList())));
        }
        failures.forEach((key, reason) -> writes.add(new Write.Create(
                FAILURES,
                Json.object()
                        .put("id", failureId(key))
                        .put("embedder", id)
                        .put("key", key)
                        .put("reason", reason),
                Selection.NOTHING)));
        writes.add(checkpoint(to));
        Scope scope = new Scope(
                plan.table().database().equals(Database.SYSTEM)
                        ? Database.DEFAULT
                        : plan.table().database(),
                new Caller.Service());
        new CompareAndSet(PROGRESS, stillAt(from), values(to).putNull("leaseUntil")).commit(bus, scope, writes);
    }

    EmbeddingContract.Backlog backlog(long pending, @Nullable String problem) {
        Query first = Query.where(ofThisColumn(), FAILURES_SHOWN);
        Page page = bus.call(
                        RecordsContract.LIST,
                        new ListRequest(
                                Scope.SYSTEM,
                                FAILURES,
                                first,
                                null,
                                null,
                                Set.of(ListRequest.Count.FILTERED),
                                Rendering.PLAIN))
                .await();
        List<EmbeddingContract.Failure> failures = Stream.of(Json.read(page.items(), StoredFailure[].class))
                .map(failure -> new EmbeddingContract.Failure(
                        RecordId.write(plan.table(), RowKeys.parts(plan.table(), failure.key())), failure.reason()))
                .toList();
        return new EmbeddingContract.Backlog(plan.model(), pending, page.filtered(), failures, problem);
    }

    /** Keeps the events that are still to be read from being trimmed. */
    private Write checkpoint(Progress reached) {
        ObjectNode values = Json.object()
                .put("id", id)
                .put(Checkpoints.TABLE_ID, plan.table().id())
                .put(Checkpoints.POSITION, reached.position());
        return new Write.Upsert(Checkpoints.TABLE, values, Selection.NOTHING);
    }

    private static ObjectNode values(Progress reached) {
        return ((ObjectNode) Json.tree(reached)).put("after", reached.after());
    }

    private Filter stillAt(Progress from) {
        return Filter.and(
                own(),
                Filter.where("recipe", Operator.EQUAL, from.recipe()),
                Filter.where("pass", Operator.EQUAL, from.pass()),
                Filter.where("after", Operator.EQUAL, from.after()),
                Filter.where(Checkpoints.POSITION, Operator.EQUAL, from.position()));
    }

    private Filter own() {
        return Filter.where("id", Operator.EQUAL, id);
    }

    private Filter ofThisColumn() {
        return Filter.where("embedder", Operator.EQUAL, id);
    }

    private String failureId(String key) {
        return Digests.sha256(id + " " + key);
    }

    private static String idOf(long columnId) {
        return "embed:" + columnId;
    }
}
