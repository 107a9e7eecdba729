package dev.plinth.core.contract.schema;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Topic;
import dev.plinth.core.schema.Catalog;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How the catalog reaches the services that follow it. */
public final class CatalogContract {
    public static final Endpoint<Fetch, Update> FETCH =
            Endpoint.read("schema.catalog", Fetch.class, Update.class).waiting(Duration.ofSeconds(10));

    /** Published after a change commits and before it is answered. */
    public static final Topic<Changed> CHANGED = new Topic<>("schema.changed", Changed.class);

    private CatalogContract() {}

    /**
     * Asks for the catalog.
     *
     * @param recheck whether to ask the database first, as when the follower has reason to think its own is stale
     */
    public record Fetch(long knownVersion, boolean recheck) {}

    /** @param catalog absent when the known version is the newest */
    public record Update(@Nullable Catalog catalog) {}

    public record Changed(long version) {}
}
