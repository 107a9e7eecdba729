package dev.plinth.query.clusters;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.clusters.Assignment;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.Digests;
import dev.plinth.query.read.AmbiguousIds;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.Output;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The cluster of each row under one saved clustering. Blocks. */
final class ClusterMembers {
    private static final String TABLE = "_cluster_members";

    private final Access system;
    private final Table members;
    private final String clustering;

    ClusterMembers(Access system, SavedClustering saved) {
        this.system = system;
        this.members = system.table(Database.DEFAULT, TABLE);
        this.clustering = saved.id();
    }

    /**
     * Writes only what differs.
     *
     * @param placed by key; a row that is among the keys but not here is no longer a member
     */
    void store(WriteSession session, Collection<String> keys, Map<String, Assignment> placed) {
        Map<String, Assignment> changed = new HashMap<>(placed);
        List<Row> stale = new ArrayList<>();
        for (Row row : session.lock(members, withKeys(keys), Transaction.Intent.DELETE)) {
            String key = (String) requireNonNull(row.value(column("key")));
            if (!changed.remove(key, assignment(row.value(column("cluster")), row.value(column("distance"))))) {
                stale.add(row);
            }
        }
        session.delete(system, stale);
        session.create(changed.entrySet().stream()
                .map(member -> session.draft(system, members, values(member.getKey(), member.getValue())))
                .toList());
    }

    /** Gives whether none is left. */
    boolean removeSome(WriteSession session, int most) {
        List<Row> rows = session.lockFirst(members, own(), Transaction.Intent.DELETE, most);
        session.delete(system, rows);
        return rows.size() < most;
    }

    /** By cluster. */
    Map<Integer, Long> sizes(Reader reader) {
        Aggregation counts = new Aggregation(
                members,
                own(),
                List.of(new Aggregation.Group(ColumnPath.of(column("cluster")), null)),
                List.of(new Aggregation.Measure(Aggregation.Statistic.COUNT, null)),
                List.of(),
                0,
                Integer.MAX_VALUE);
        return reader.aggregate(counts).await().stream()
                .collect(Collectors.toMap(row -> ((Long) row[0]).intValue(), row -> (Long) row[1]));
    }

    /** By cluster, and in each the nearest to its centre first. */
    Page page(Reader reader, Table table, ClustersContract.Members request) {
        if (request.recordId() != null) {
            AmbiguousIds.refuse(reader, RecordKeys.require(table, request.recordId()), Condition.TRUE)
                    .await();
        }
        Condition wanted = Condition.and(
                request.recordId() == null ? own() : withKeys(List.of(RowKeys.ofId(table, request.recordId()))),
                request.cluster() == null
                        ? Condition.TRUE
                        : Condition.equal(column("cluster"), request.cluster().longValue()));
        List<Output> outputs = Select.columns(
                        members, List.of(column("key"), column("cluster"), column("distance")), wanted, 1)
                .outputs();
        List<Order> order = Stream.of("cluster", "distance", "id")
                .map(name -> new Order(ColumnPath.of(column(name)), false))
                .toList();
        List<ObjectNode> items = reader
                .select(new Select(members, outputs, wanted, order, request.offset(), request.limit(), null))
                .await()
                .stream()
                .map(row -> describe(table, (String) row[0], assignment(row[1], row[2])))
                .toList();
        return new Page(Json.bytes(items), reader.count(members, wanted).await(), Page.NOT_COUNTED, null);
    }

    static ObjectNode describe(Table table, String key, Assignment assignment) {
        return Json.object()
                .<ObjectNode>set("recordId", RowKeys.id(table, key))
                .put("cluster", assignment.cluster())
                .put("distance", assignment.distance());
    }

    private ObjectNode values(String key, Assignment assignment) {
        Float distance = assignment.distance();
        return Json.object()
                .put("id", idOf(key))
                .put("clustering", clustering)
                .put("key", key)
                .put("cluster", assignment.cluster())
                .put("distance", distance == null ? null : Double.valueOf(distance.doubleValue()));
    }

    private static Assignment assignment(@Nullable Object cluster, @Nullable Object distance) {
        return new Assignment(
                ((Long) requireNonNull(cluster)).intValue(),
                distance instanceof Double number ? Float.valueOf(number.floatValue()) : null);
    }

    private Condition own() {
        return Condition.equal(column("clustering"), clustering);
    }

    private Condition withKeys(Collection<String> keys) {
        return Condition.in(column("id"), keys.stream().<Object>map(this::idOf).toList());
    }

    private String idOf(String key) {
        return Digests.sha256(clustering + " " + key);
    }

    private Column column(String name) {
        return members.column(name).orElseThrow();
    }
}
