package dev.plinth.query.clusters;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The saved clusterings. Unique claims keep two from sharing a name, or a column to write. Blocks. */
final class Shelf {
    static final String TABLE = "_clusterings";

    private static final Filter LIVE = Filter.where("phase", Operator.NOT_EQUAL, Saved.Phase.RETIRED);

    private final Bus bus;
    private final SystemRecords<Saved> records;

    Shelf(Bus bus) {
        this.bus = bus;
        this.records = new SystemRecords<>(bus, TABLE, Saved.class, Selection.DEFAULT);
    }

    /** The retired ones too. */
    List<Saved> all() {
        return records.list(Filter.EVERYTHING);
    }

    /** By name. */
    List<Saved> of(Table table) {
        return records.list(
                Filter.and(Filter.where("tableId", Operator.EQUAL, table.id()), LIVE),
                SortKey.parse("name"),
                0,
                Query.UNLIMITED);
    }

    Saved named(Table table, String name) {
        return of(table).stream()
                .filter(saved -> saved.name().equals(name))
                .findFirst()
                .orElseThrow(() -> ErrorCode.NOT_FOUND.because(
                        table.name() + " has no clustering " + Json.excerpt(TextNode.valueOf(name)) + "."));
    }

    /** Its rows must be read after this, so that none is missed between them and the events. */
    long head(long tableId) {
        return bus.call(ChangesContract.HEAD, new ChangesContract.OfTable(tableId))
                .await()
                .position();
    }

    void add(Saved saved, List<Write> model, Optional<Saved> replaced) {
        ObjectNode values = ((ObjectNode) Json.tree(saved))
                .put("nameClaim", saved.tableId() + ":" + saved.name())
                .put("targetClaim", saved.targetId() == null ? saved.id() : "column:" + saved.targetId());
        List<Write> writes = new ArrayList<>();
        replaced.map(Shelf::retiring).ifPresent(writes::add);
        writes.add(new Write.Create(TABLE, values, Selection.NOTHING));
        writes.add(checkpoint(saved, saved.position()));
        writes.addAll(model);
        try {
            announce(writes.toArray(Write[]::new));
        } catch (PlinthException refusal) {
            throw refusal.code() == ErrorCode.UNIQUE_VIOLATION
                    ? ErrorCode.CONFLICT.because("Another clustering has just taken that name, or that column.")
                    : refusal;
        }
    }

    void retire(Saved saved) {
        announce(retiring(saved));
    }

    void report(Saved saved, String problem) {
        records.write(
                new Write.UpdateWhere(TABLE, unchanged(saved), Json.object().put("problem", problem), null));
    }

    /** Matches the clustering only while nobody has advanced or retired it. */
    static Filter unchanged(Saved saved) {
        return Filter.and(
                is(saved.id()),
                Filter.where("step", Operator.EQUAL, saved.step()),
                Filter.where("phase", Operator.EQUAL, saved.phase()));
    }

    static List<Write> advancing(Saved saved, Saved.Phase phase, @Nullable String after, long position) {
        ObjectNode values = Json.object()
                .put("phase", phase.name())
                .put("after", after)
                .put("position", position)
                .put("step", saved.step() + 1)
                .putNull("problem");
        Write update = new Write.UpdateWhere(TABLE, is(saved.id()), values, null);
        return position == saved.position() ? List.of(update) : List.of(update, checkpoint(saved, position));
    }

    static List<Write> removing(Saved saved) {
        return List.of(
                new Write.DeleteWhere(Checkpoints.TABLE, is(checkpointId(saved))),
                new Write.DeleteWhere(TABLE, is(saved.id())));
    }

    private void announce(Write... writes) {
        records.write(writes);
        bus.publish(ClustersContract.CHANGED, Nothing.NOTHING);
    }

    private static Write retiring(Saved saved) {
        ObjectNode values = Json.object()
                .put("phase", Saved.Phase.RETIRED.name())
                .put("nameClaim", saved.id())
                .put("targetClaim", saved.id());
        return new Write.UpdateWhere(TABLE, is(saved.id()), values, null);
    }

    /** Only keeps events from being trimmed. A restore moves it, and the position that stays behind shows the gap. */
    private static Write checkpoint(Saved saved, long position) {
        ObjectNode values = Json.object()
                .put("id", checkpointId(saved))
                .put(Checkpoints.TABLE_ID, saved.tableId())
                .put(Checkpoints.POSITION, position);
        return new Write.Upsert(Checkpoints.TABLE, values, Selection.NOTHING);
    }

    private static String checkpointId(Saved saved) {
        return "clusters:" + saved.id();
    }

    private static Filter is(String id) {
        return Filter.where("id", Operator.EQUAL, id);
    }
}
