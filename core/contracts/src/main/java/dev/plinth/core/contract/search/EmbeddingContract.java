package dev.plinth.core.contract.search;

import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.json.Api.Named;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the vector service turns text into vectors. */
public final class EmbeddingContract {
    public static final Endpoint<Request, Embeddings> EMBED =
            Endpoint.read("vector.embed", Request.class, Embeddings.class).waiting(Duration.ofMinutes(3));

    /** How far the filling of an {@code embed} column has come. */
    public static final Endpoint<IndexContract.Target, Backlog> BACKLOG =
            Endpoint.of("vector.backlog", IndexContract.Target.class, Backlog.class);

    /** Goes through the table again for the rows that have no embedding. */
    public static final Endpoint<IndexContract.Target, Nothing> RETRY =
            Endpoint.of("vector.retry", IndexContract.Target.class, Nothing.class);

    private EmbeddingContract() {}

    /** @param caller must be signed in, and an admin for any model but the local one */
    public record Request(Caller caller, String model, List<String> texts) {}

    /** One vector for each text. */
    public record Embeddings(List<Floats> vectors, long tokens) {}

    /**
     * The rows that have no current embedding.
     *
     * @param failed rows whose text the model refused
     * @param failures the first of those
     * @param problem why the pending rows are held up
     */
    @Named("EmbeddingBacklog")
    public record Backlog(
            String model,
            long pending,
            long failed,
            List<Failure> failures,
            @Nullable String problem) {}

    @Named("EmbeddingFailure")
    public record Failure(String recordId, String reason) {}
}
