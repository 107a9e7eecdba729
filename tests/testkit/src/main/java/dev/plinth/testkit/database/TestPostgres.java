package dev.plinth.testkit.database;

import static dev.plinth.core.settings.SettingRegistry.DATABASE_MEMORY;
import static dev.plinth.core.settings.SettingRegistry.DATABASE_POOL_SIZE;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.settings.Settings;
import dev.plinth.store.embedded.postgres.EmbeddedPostgres;
import dev.plinth.testkit.Scratch;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.PgConnection;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.Tuple;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The one PostgreSQL of the test JVM, in which each server gets a database of its own. */
public final class TestPostgres implements TestStore {
    public static final TestStore STORE = new TestPostgres();

    private static final Vertx VERTX =
            Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setUseDaemonThread(true));
    private static @Nullable EmbeddedPostgres postgres;

    private TestPostgres() {}

    @Override
    public String name() {
        return "postgres";
    }

    @Override
    public String newDatabase() {
        String name = Scratch.name("test");
        String superuser = postgres().url("postgres", "postgres");
        query(superuser, "CREATE DATABASE " + name + " OWNER plinth");
        query(superuser, "ALTER DATABASE " + name + " SET TimeZone = 'America/St_Johns'");
        return postgres().url("plinth", name);
    }

    /** Runs SQL on a connection of its own. Parameters are {@code $1}, {@code $2}; each row is an object. */
    public static List<JsonNode> query(String url, String sql, Object... parameters) {
        return SqlRows.query(connect(url), sql, parameters);
    }

    /** For a test that holds a lock or a transaction. The caller closes it. On another store the test is skipped. */
    public static SqlConnection connect(String url) {
        assumeTrue(url.startsWith("postgres"), "It is written in PostgreSQL's SQL");
        return PgConnection.connect(VERTX, PgConnectOptions.fromUri(TestPgBouncer.direct(url)))
                .await();
    }

    /** The values that these settings have while a statement of this client runs. */
    public static List<String> currentSettings(SqlClient client, String... names) {
        return client
                .preparedQuery("SELECT current_setting(name) FROM unnest($1::text[]) AS name")
                .execute(Tuple.tuple().addArrayOfString(names))
                .await()
                .stream()
                .map(row -> row.getString(0))
                .toList();
    }

    private static synchronized EmbeddedPostgres postgres() {
        if (postgres == null) {
            Settings settings =
                    new Settings(System.getenv()).with(DATABASE_MEMORY, "64MB").with(DATABASE_POOL_SIZE, "200");
            postgres = Scratch.closeAtExit(EmbeddedPostgres.start(Scratch.folder(), settings));
        }
        return postgres;
    }
}
