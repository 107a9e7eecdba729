package dev.plinth.testkit.database;

import dev.plinth.store.embedded.redis.EmbeddedRedis;
import dev.plinth.testkit.Scratch;

/** The one Redis of the test JVM. Its users do not meet, since each installation has its own prefix for keys. */
public final class TestRedis {
    private static final EmbeddedRedis REDIS = Scratch.closeAtExit(EmbeddedRedis.start(Scratch.folder()));

    private TestRedis() {}

    public static String url() {
        return REDIS.url();
    }
}
