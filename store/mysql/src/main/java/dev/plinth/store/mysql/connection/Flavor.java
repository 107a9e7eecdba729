package dev.plinth.store.mysql.connection;

import io.vertx.sqlclient.SqlConnection;
import java.math.BigDecimal;
import java.time.Duration;

/** The few things in which MySQL and MariaDB differ. The server's greeting says which it is, whatever the URL does. */
public enum Flavor {
    MYSQL("utf8mb4_0900_bin", 8_00_23),
    MARIADB("utf8mb4_nopad_bin", 10_11_00);

    private final String collation;
    private final int oldestVersion;

    Flavor(String collation, int oldestVersion) {
        this.collation = collation;
        this.oldestVersion = oldestVersion;
    }

    public static Flavor of(SqlConnection connection) {
        return connection.databaseMetadata().fullVersion().contains("MariaDB") ? MARIADB : MYSQL;
    }

    /** Compares by code point, and does not ignore trailing spaces. */
    public String collation() {
        return collation;
    }

    /** @param version as {@code VERSION()} gives it */
    public boolean isTooOld(String version) {
        String[] parts = version.split("\\D", 4);
        return Integer.parseInt(parts[0]) * 10_000 + Integer.parseInt(parts[1]) * 100 + Integer.parseInt(parts[2])
                < oldestVersion;
    }

    /** An assignment for {@code SET}. Zero means none. MySQL's limits only a {@code SELECT}. */
    public String timeout(Duration timeout) {
        return switch (this) {
            case MYSQL -> "max_execution_time = " + timeout.toMillis();
            case MARIADB ->
                "max_statement_time = "
                        + BigDecimal.valueOf(timeout.toMillis(), 3).toPlainString();
        };
    }

    /**
     * Assignments for {@code SET}. Time alone limits a recursive query, which MariaDB would cut short without an error.
     * MySQL would serve stale counters, and MariaDB would turn a long list of keys into a join that locks other rows.
     */
    String settings() {
        return switch (this) {
            case MYSQL -> "cte_max_recursion_depth = 4294967295, information_schema_stats_expiry = 0";
            case MARIADB -> "max_recursive_iterations = 4294967295, in_predicate_conversion_threshold = 0";
        };
    }

    /** The content of the JSON string that stands for {@code %s}. MariaDB's JSON_UNQUOTE loses what is above U+FFFF. */
    public String jsonText() {
        return switch (this) {
            case MYSQL -> "JSON_UNQUOTE(%s)";
            case MARIADB -> "JSON_VALUE(%s, '$')";
        };
    }

    /** Numbers a subquery's rows in its own order. MariaDB would sort an empty window by the first column. */
    public String rowNumber() {
        return switch (this) {
            case MYSQL -> "ROW_NUMBER() OVER ()";
            case MARIADB -> "ROWNUM()";
        };
    }
}
