package dev.plinth.query.read;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.store.read.PageSize;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.function.Function;

/** The {@link PageSize} of each scan that another service drives, one call at a time. Belongs to one verticle. */
public final class PageSizes {
    private static final int MOST_SCANS = 10_000;
    private static final int MOST_ROWS = 10_000;

    private final Cache<Object, PageSize> byScan = Caffeine.newBuilder()
            .maximumSize(MOST_SCANS)
            .expireAfterAccess(Duration.ofMinutes(10))
            .build();

    /** A read that fails may have asked for too much, so the next begins small again. */
    public <T> Future<T> read(Object scan, Function<PageSize, Future<T>> page) {
        return page.apply(byScan.get(scan, _ -> new PageSize(MOST_ROWS))).onFailure(_ -> byScan.invalidate(scan));
    }
}
