package dev.plinth.query.search;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.client.VectorNodes;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.Placement;
import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The copies of one shard: those of its owners, and any that a former owner still serves. */
record ShardCopies(ShardId shard, List<Copy> copies) {
    /** Exactly one of the status and the failure is there. */
    record Copy(
            String node,
            boolean owner,
            IndexContract.@Nullable ShardStatus status,
            @Nullable String failure) {
        boolean isReady() {
            return status != null && status.ready();
        }

        double progress() {
            return status == null ? 0 : status.progress();
        }

        String state() {
            return status == null ? "unreachable" : !owner ? "leaving" : isReady() ? "ready" : "building";
        }
    }

    /** Asks every live node. An owner that had not opened the shard opens it. */
    static Future<ShardCopies> find(VectorNodes nodes, TableIndexes indexes, ShardId shard) {
        List<String> live = nodes.live();
        if (live.isEmpty()) {
            throw VectorNodes.noneIsLive();
        }
        List<String> owners =
                Placement.owners(shard, ShardId.sharding(indexes.table(), shard.columnId()), nodes.placed());
        return Future.all(live.stream()
                        .map(node -> copyOn(nodes, indexes, shard, node, owners.contains(node)))
                        .toList())
                .map(all -> new ShardCopies(
                        shard,
                        all.<Copy>list().stream()
                                .filter(copy -> copy.owner() || copy.status() != null)
                                .toList()));
    }

    boolean isReady() {
        return copies.stream().allMatch(copy -> copy.isReady() || !copy.owner());
    }

    /** That of the owners. */
    double progress() {
        return copies.stream()
                .filter(Copy::owner)
                .mapToDouble(Copy::progress)
                .average()
                .orElse(0);
    }

    /** The copy that has come furthest. */
    Optional<IndexContract.ShardStatus> best() {
        return copies.stream()
                .map(Copy::status)
                .filter(Objects::nonNull)
                .max(Comparator.comparingDouble(IndexContract.ShardStatus::progress));
    }

    long size() {
        return best().map(IndexContract.ShardStatus::size).orElse(0L);
    }

    ObjectNode json() {
        ObjectNode json = Json.object().put("number", shard.number()).put("state", state());
        best().ifPresent(status -> json.setAll((ObjectNode) Json.tree(status)));
        ArrayNode nodes = json.put("ready", isReady()).putArray("nodes");
        for (Copy copy : copies) {
            ObjectNode node = nodes.addObject()
                    .put("name", copy.node())
                    .put("state", copy.state())
                    .put("progress", copy.progress());
            Optional.ofNullable(
                            copy.status() == null
                                    ? copy.failure()
                                    : copy.status().problem())
                    .ifPresent(problem -> node.put("problem", problem));
        }
        return json;
    }

    private String state() {
        if (isReady()) {
            return "ready";
        }
        if (copies.stream().anyMatch(Copy::isReady)) {
            return "copying";
        }
        return best().isPresent() ? "building" : "unavailable";
    }

    private static Future<Copy> copyOn(
            VectorNodes nodes, TableIndexes indexes, ShardId shard, String node, boolean owner) {
        IndexContract.Standing least = owner ? IndexContract.Standing.OPENING : IndexContract.Standing.LOADED;
        return nodes.call(node, IndexContract.STATUS, indexes.target(shard, least))
                .map(status -> new Copy(node, owner, status, null))
                .recover(failure -> PlinthException.hasCode(failure, ErrorCode.SCHEMA_CHANGED)
                        ? Future.failedFuture(failure)
                        : Future.succeededFuture(new Copy(node, owner, null, failure.getMessage())));
    }
}
