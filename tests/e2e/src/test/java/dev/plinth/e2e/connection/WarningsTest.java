package dev.plinth.e2e.connection;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.CapturedLog;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.StoredData;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestPostgres;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What an operator is told of a database or a disk that needs attention. */
class WarningsTest {
    @Test
    void grantsToOtherRolesAreNamedAtStartUntilTheyAreRevoked() {
        String url = TestPostgres.STORE.newDatabase();
        String role = Scratch.name("reader");
        TestPostgres.query(url.replace("plinth@", "postgres@"), "CREATE ROLE " + role);
        assertThat(logOfOpening(url)).doesNotContain("grants");

        TestPostgres.query(url, "ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON TABLES TO " + role);
        assertThat(logOfOpening(url)).contains("grants on Plinth's tables", role);

        TestPostgres.query(url, """
                CREATE TABLE notes (); GRANT SELECT ON plinth_system.history TO PUBLIC;
                ALTER DEFAULT PRIVILEGES IN SCHEMA public REVOKE ALL ON TABLES FROM\s""" + role);
        assertThat(logOfOpening(url)).contains("PUBLIC, " + role);

        TestPostgres.query(url, "REVOKE ALL ON ALL TABLES IN SCHEMA public, plinth_system FROM PUBLIC, " + role);
        assertThat(logOfOpening(url)).doesNotContain("grants");
    }

    @Test
    void aFullDiskIsLoggedOnceAndShownInTheMetrics() {
        try (TestServer server = TestServer.on(TestPostgres.STORE).with("FILE_DISK_RESERVE", "999999999GB")) {
            String log = CapturedLog.during(() -> {
                Client admin = server.start().admin();
                admin.post("/api/table_definition", Map.of("name", "notes")).ok();
                server.sql("""
                        CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
                        CREATE TRIGGER no_room BEFORE INSERT ON notes EXECUTE FUNCTION no_room()""");
                for (int write = 0; write < 3; write++) {
                    admin.post("/api/notes", Map.of()).expectError(503, "UNAVAILABLE", "disk is full");
                }
            });

            assertThat(log).containsOnlyOnce("OutageLog - The database's disk is full");
            assertThat(log).contains("which is below FILE_DISK_RESERVE");
            assertThat(server.admin().get("/metrics").text())
                    .contains("plinth_disk_full 1")
                    .containsPattern("plinth_disk_free_bytes [1-9]")
                    .containsPattern("plinth_database_failures_total\\{reason=\"disk_full\"} [1-9]");
        }
    }

    private static String logOfOpening(String url) {
        return CapturedLog.during(() -> new StoredData(url).close());
    }
}
