package dev.plinth.query.search;

import dev.plinth.core.client.VectorNodes;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.IndexFileContract;
import dev.plinth.core.contract.search.Placement;
import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the node that a shard's index file comes from or goes to. Blocks. */
final class IndexFiles {
    private final VectorNodes nodes;
    private final IndexContract.Target target;
    private final List<String> owners;
    private final @Nullable String node;

    IndexFiles(SearchContext engine, SearchableColumns searchable, IndexFileContract.OfShard request) {
        Table table = searchable.table();
        Column column = searchable.vectorColumn(request.index().column());
        List<ShardId> shards = ShardId.of(table, column.id());
        if (request.shard() >= shards.size()) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "The shards of \"" + column.name() + "\" are numbered from 0 to " + (shards.size() - 1) + ".");
        }
        ShardId shard = shards.get(request.shard());
        this.nodes = new VectorNodes(engine.bus());
        this.target = engine.indexes(table).await().target(shard, IndexContract.Standing.OPENING);
        this.owners = Placement.owners(shard, ShardId.sharding(table, column.id()), nodes.placed());
        this.node = request.node();
    }

    Offer download() {
        return nodes.call(owner(), IndexFileContract.EXPORT, target).await();
    }

    /** A stream has one reader, so each copy of a shard takes an upload of its own. */
    void install(Offer file) {
        if (node == null && owners.size() > 1) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "Send the file once for each node that holds the shard, and name it in the parameter node: "
                            + String.join(", ", owners) + ".");
        }
        nodes.call(owner(), IndexFileContract.INSTALL, new IndexFileContract.Install(target, file))
                .await();
    }

    private String owner() {
        if (node != null && !owners.contains(node)) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "The shard is held by " + String.join(", ", owners) + ", and not by " + node + ".");
        }
        return node != null ? node : owners.stream().findFirst().orElseThrow(VectorNodes::noneIsLive);
    }
}
