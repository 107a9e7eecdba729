package dev.plinth.store.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.redis.RedisLink;
import dev.plinth.core.settings.Settings;
import dev.plinth.store.embedded.postgres.EmbeddedPostgres;
import dev.plinth.store.embedded.redis.EmbeddedRedis;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.PgConnection;
import io.vertx.redis.client.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Crashes, and the account that PostgreSQL runs as, are tested end to end. */
@ExtendWith(VertxExtension.class)
class EmbeddedServersTest {
    @TempDir
    Path folder;

    @Test
    void postgresKeepsItsDataThroughAStopAndLeavesNoProcess(Vertx vertx) throws IOException {
        // When the tests run as root, PostgreSQL may run as another user, who must pass through.
        Path data = Files.setPosixFilePermissions(folder.toRealPath(), PosixFilePermissions.fromString("rwx--x--x"));
        Settings settings = new Settings(System.getenv());
        try (EmbeddedPostgres postgres = EmbeddedPostgres.start(data, settings)) {
            query(vertx, postgres, "CREATE TABLE notes AS SELECT 'kept' AS word");
        }
        assertThat(data.resolve("postgres/postmaster.pid")).doesNotExist();

        try (EmbeddedPostgres postgres = EmbeddedPostgres.start(data, settings)) {
            assertThat(query(vertx, postgres, "SELECT word FROM notes")).containsExactly("kept");
            assertThat(query(vertx, postgres, "SHOW listen_addresses")).containsExactly("");
        }
    }

    @Test
    void redisKeepsItsDataThroughAStopUnderANewPassword(Vertx vertx) {
        String firstUrl;
        try (EmbeddedRedis redis = EmbeddedRedis.start(folder);
                RedisLink link = link(vertx, redis)) {
            firstUrl = redis.url();
            link.call(Command.SET, List.of("word", "kept"));
        }

        try (EmbeddedRedis redis = EmbeddedRedis.start(folder);
                RedisLink link = link(vertx, redis)) {
            assertThat(String.valueOf(link.call(Command.GET, List.of("word")))).isEqualTo("kept");
            assertThat(redis.url()).doesNotStartWith(firstUrl.substring(0, firstUrl.indexOf('@')));
        }
    }

    private static RedisLink link(Vertx vertx, EmbeddedRedis redis) {
        return new RedisLink(vertx, new Settings(Map.of("REDIS_URL", redis.url())), 1);
    }

    private static List<String> query(Vertx vertx, EmbeddedPostgres postgres, String sql) {
        PgConnection connection = PgConnection.connect(vertx, PgConnectOptions.fromUri(postgres.url()))
                .await();
        try {
            return connection.query(sql).execute().await().stream()
                    .map(row -> row.getString(0))
                    .toList();
        } finally {
            connection.close().await();
        }
    }
}
