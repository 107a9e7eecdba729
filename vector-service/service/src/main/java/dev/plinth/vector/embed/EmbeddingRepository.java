package dev.plinth.vector.embed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.events.Checkpoint;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.value.Digests;
import dev.plinth.core.value.RecordId;
import dev.plinth.core.work.Lease;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The system tables of one embedded column: its progress, and the rows that failed. Blocks. */
final class EmbeddingRepository {
    private static final String PROGRESS = "_embedders";
    private static final String FAILURES = "_embedding_failures";

    private static final int FAILURES_SHOWN = 20;

    private final Bus bus;
    private final EmbedPlan plan;
    private final Checkpoint checkpoint;
    private final String id;
    private final SystemRecords<EmbeddingProgress> progress;

    private record StoredFailure(String key, String reason) {}

    EmbeddingRepository(Bus bus, EmbedPlan plan) {
        this.bus = bus;
        this.plan = plan;
        this.id = "embed:" + plan.column().id();
        this.checkpoint = new Checkpoint(bus, id, plan.table().id());
        this.progress = new SystemRecords<>(bus, PROGRESS, EmbeddingProgress.class, Selection.DEFAULT);
    }

    Checkpoint checkpoint() {
        return checkpoint;
    }

    /** For a column that is no longer embedded. The other rows are deleted with the checkpoint. */
    void delete() {
        progress.write(checkpoint.deleting());
    }

    Optional<EmbeddingProgress> read() {
        return progress.first(own());
    }

    /** Begins a pass. A step that is under way then fails to commit. */
    void begin(EmbeddingProgress fresh) {
        ObjectNode values = values(fresh).put("id", id).put("checkpoint", id);
        progress.write(
                checkpoint.savingAt(fresh.position()),
                new Write.Upsert(PROGRESS, values, Selection.NOTHING),
                new Write.DeleteWhere(FAILURES, ofThisColumn()));
    }

    /**
     * Commits the batch with the step from one progress to the next, and releases the lease. It writes nothing if the
     * lease was lost or a new pass has begun, so that the vector of an old text never replaces a newer one.
     *
     * @return whether the lease was still held
     */
    boolean commit(Lease lease, EmbeddingProgress from, EmbeddingProgress to, EmbeddingBatch batch) {
        List<Write> writes = new ArrayList<>(batch.writes());
        if (!batch.keys().isEmpty()) {
            writes.add(new Write.DeleteWhere(
                    FAILURES,
                    Filter.where(
                            "id",
                            Operator.IN,
                            batch.keys().stream().map(this::failureId).toList())));
        }
        batch.failures()
                .forEach((key, reason) -> writes.add(new Write.Create(
                        FAILURES,
                        Json.object()
                                .put("id", failureId(key))
                                .put("embedder", id)
                                .put("key", key)
                                .put("reason", reason),
                        Selection.NOTHING)));
        writes.add(checkpoint.savingAt(to.position()));
        Scope scope = new Scope(
                plan.table().database().equals(Database.SYSTEM)
                        ? Database.DEFAULT
                        : plan.table().database(),
                new Caller.Service());
        return lease.release(
                scope, Json.object(), List.of(new Write.Conditional(PROGRESS, stillAt(from), values(to), writes)));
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

    private static ObjectNode values(EmbeddingProgress reached) {
        return ((ObjectNode) Json.tree(reached)).put("after", reached.after());
    }

    private Filter stillAt(EmbeddingProgress from) {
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
}
