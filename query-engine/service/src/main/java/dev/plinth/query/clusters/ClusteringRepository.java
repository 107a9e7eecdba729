package dev.plinth.query.clusters;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.events.Checkpoint;
import dev.plinth.core.events.EventHistory;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The saved clusterings. Unique columns keep two from sharing a name, or a column to write. Blocks. */
final class ClusteringRepository {
    static final String TABLE = "_clusterings";

    private static final Filter LIVE = Filter.where("phase", Operator.NOT_EQUAL, SavedClustering.Phase.RETIRED);

    private final Bus bus;
    private final SystemRecords<SavedClustering> records;

    ClusteringRepository(Bus bus) {
        this.bus = bus;
        this.records = new SystemRecords<>(bus, TABLE, SavedClustering.class, Selection.DEFAULT);
    }

    /** The retired ones too. */
    List<SavedClustering> all() {
        return records.list(Filter.EVERYTHING);
    }

    /** By name. */
    List<SavedClustering> of(Table table) {
        return records.list(
                Filter.and(Filter.where("tableId", Operator.EQUAL, table.id()), LIVE),
                SortKey.parse("name"),
                0,
                Query.UNLIMITED);
    }

    SavedClustering named(Table table, String name) {
        return of(table).stream()
                .filter(saved -> saved.name().equals(name))
                .findFirst()
                .orElseThrow(() -> ErrorCode.NOT_FOUND.because(
                        table.name() + " has no clustering " + Json.excerpt(TextNode.valueOf(name)) + "."));
    }

    /** A clustering's rows must be read after this, so that no write falls between them and the events. */
    long head(long tableId) {
        return new EventHistory(bus, tableId).head();
    }

    Optional<SavedClustering> find(String id) {
        return records.first(is(id));
    }

    /**
     * It keeps events from being deleted, and has the lease. The position that counts is the clustering's own: a restore
     * moves the checkpoint, and the position that stays behind shows the gap.
     */
    Checkpoint checkpoint(SavedClustering saved) {
        return new Checkpoint(bus, "clusters:" + saved.id(), saved.tableId());
    }

    void add(SavedClustering saved, List<Write> model, Optional<SavedClustering> replaced) {
        ObjectNode values = ((ObjectNode) Json.tree(saved))
                .put("nameClaim", saved.tableId() + ":" + saved.name())
                .put("targetClaim", saved.targetId() == null ? saved.id() : "column:" + saved.targetId());
        List<Write> writes = new ArrayList<>();
        replaced.map(ClusteringRepository::retiring).ifPresent(writes::add);
        writes.add(new Write.Create(TABLE, values, Selection.NOTHING));
        writes.add(checkpoint(saved).savingAt(saved.position()));
        writes.addAll(model);
        try {
            announce(writes.toArray(Write[]::new));
        } catch (PlinthException refusal) {
            throw refusal.code() == ErrorCode.UNIQUE_VIOLATION
                    ? ErrorCode.CONFLICT.because("Another clustering has just taken that name, or that column.")
                    : refusal;
        }
    }

    void retire(SavedClustering saved) {
        announce(retiring(saved));
    }

    void report(SavedClustering saved, String problem) {
        records.writeIf(unchanged(saved), Json.object().put("problem", problem));
    }

    /** For a clustering that has missed events. */
    void startAgain(SavedClustering saved) {
        records.write(advancing(saved, SavedClustering.Phase.CLEARING, null, saved.position()));
    }

    /** Matches the clustering only while nobody has advanced or retired it. */
    private static Filter unchanged(SavedClustering saved) {
        return Filter.and(
                is(saved.id()),
                Filter.where("step", Operator.EQUAL, saved.step()),
                Filter.where("phase", Operator.EQUAL, saved.phase()));
    }

    Write.Conditional advancing(
            SavedClustering saved, SavedClustering.Phase phase, @Nullable String after, long position) {
        ObjectNode values = Json.object()
                .put("phase", phase.name())
                .put("after", after)
                .put("position", position)
                .put("step", saved.step() + 1)
                .putNull("problem");
        return new Write.Conditional(
                TABLE,
                unchanged(saved),
                values,
                position == saved.position()
                        ? List.of()
                        : List.of(checkpoint(saved).savingAt(position)));
    }

    Write.Conditional removing(SavedClustering saved) {
        return new Write.Conditional(
                TABLE,
                unchanged(saved),
                Json.object(),
                List.of(checkpoint(saved).deleting(), new Write.DeleteWhere(TABLE, is(saved.id()))));
    }

    private void announce(Write... writes) {
        records.write(writes);
        bus.publish(ClustersContract.CHANGED, Nothing.NOTHING);
    }

    private static Write retiring(SavedClustering saved) {
        ObjectNode values = Json.object()
                .put("phase", SavedClustering.Phase.RETIRED.name())
                .put("nameClaim", saved.id())
                .put("targetClaim", saved.id());
        return new Write.UpdateWhere(TABLE, is(saved.id()), values, null);
    }

    private static Filter is(String id) {
        return Filter.where("id", Operator.EQUAL, id);
    }
}
