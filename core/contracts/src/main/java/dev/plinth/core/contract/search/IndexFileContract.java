package dev.plinth.core.contract.search;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Taking a shard's vectors to another machine, and bringing back the index that was built there. */
public final class IndexFileContract {
    private static final Duration PATIENCE = Duration.ofHours(1);

    /** From the gateway to the query engine, which finds the shard and its node. */
    public static final Endpoint<OfShard, Offer> DOWNLOAD =
            Endpoint.of("query.search.download", OfShard.class, Offer.class).waiting(PATIENCE);

    /** Answers with the status. */
    public static final Endpoint<Upload, SearchContract.Answer> UPLOAD = Endpoint.of(
                    "query.search.upload", Upload.class, SearchContract.Answer.class)
            .waiting(PATIENCE);

    /** From the query engine to one vector node. */
    public static final Endpoint<IndexContract.Target, Offer> EXPORT = Endpoint.of(
                    "vector.export", IndexContract.Target.class, Offer.class)
            .waiting(PATIENCE);

    public static final Endpoint<Install, Nothing> INSTALL =
            Endpoint.of("vector.install", Install.class, Nothing.class).waiting(PATIENCE);

    private IndexFileContract() {}

    /** @param node null when any node will do, or only one holds the shard */
    public record OfShard(
            SearchContract.OfIndex index,
            int shard,
            @Nullable String node) {}

    public record Upload(OfShard shard, Offer file) {}

    public record Install(IndexContract.Target target, Offer file) {}
}
