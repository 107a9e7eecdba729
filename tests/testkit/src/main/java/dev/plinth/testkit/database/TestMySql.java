package dev.plinth.testkit.database;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.testkit.Scratch;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.mysqlclient.MySQLConnectOptions;
import io.vertx.mysqlclient.MySQLConnection;
import io.vertx.sqlclient.SqlConnection;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one MariaDB, or the one MySQL, of the test JVM. Each server gets a database, and an account with rights on it alone. */
public final class TestMySql implements TestStore {
    public static final TestMySql MARIADB = new TestMySql("mariadb", MariaDbServer::start);
    public static final TestMySql MYSQL = new TestMySql("mysql", MySqlServer::start);

    private static final Vertx VERTX =
            Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setUseDaemonThread(true));

    private final String name;
    private final Supplier<String> start;
    private @Nullable String rootUrl;

    private TestMySql(String name, Supplier<String> start) {
        this.name = name;
        this.start = start;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Optional<String> whyMissing() {
        return name.equals("mysql") ? MySqlServer.SOURCE.whyMissing() : Optional.empty();
    }

    @Override
    public String newDatabase() {
        String name = Scratch.name("test");
        query(rootUrl(), """
                CREATE DATABASE %1$s; CREATE USER %1$s IDENTIFIED BY 'secret';
                GRANT ALL ON %1$s.* TO %1$s; GRANT ALL ON `%1$s\\_plinth\\_%%`.* TO %1$s""".formatted(name));
        return rootUrl().replace("root@", name + ":secret@") + "/" + name;
    }

    /** With no database. */
    private synchronized String rootUrl() {
        if (rootUrl == null) {
            rootUrl = start.get();
        }
        return rootUrl;
    }

    /** As {@link TestPostgres#query}, though parameters are {@code ?}. */
    public static List<JsonNode> query(String url, String sql, Object... parameters) {
        return SqlRows.query(connect(url), sql, parameters);
    }

    /** In UTC, with names in double quotes. The caller closes it. */
    public static SqlConnection connect(String url) {
        SqlConnection connection = MySQLConnection.connect(
                        VERTX, MySQLConnectOptions.fromUri(url).setCollation("utf8mb4_bin"))
                .await();
        connection
                .query("SET sql_mode = 'STRICT_ALL_TABLES,ANSI_QUOTES', time_zone = '+00:00'")
                .execute()
                .await();
        return connection;
    }
}
