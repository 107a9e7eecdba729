package dev.plinth.query.transfer.in;

import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.schema.Catalog;
import java.util.function.Function;

/** The catalog, for code that blocks. */
public interface Catalogs {
    /** As {@link CatalogFollower#with}: work that fails for a stale catalog is done again under a newer one. */
    <T> T with(Function<Catalog, T> work);
}
