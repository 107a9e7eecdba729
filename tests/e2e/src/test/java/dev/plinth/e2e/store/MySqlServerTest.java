package dev.plinth.e2e.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.DataSets;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestMySql;
import dev.plinth.testkit.database.TestStore;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What is particular to MySQL and MariaDB, as a user meets it. */
@Tag(TestStore.EVERY_STORE)
@Needs(store = {"mariadb", "mysql"})
class MySqlServerTest {
    private static final String TABLES = "/api/table_definition";
    private static final String ADOPT = "/api/schema/adopt";

    private final TestServer server = TestServer.shared();
    private final String database = Scratch.name("my");
    private final Client admin = server.admin().inDatabase(database);

    @BeforeEach
    void createDatabase() {
        server.admin().post("/api/databases", Map.of("name", database)).ok();
    }

    @Test
    void aWideRowIsRefusedByItsLimitButLongTextStaysOutOfTheRow() {
        admin.post(TABLES + "?dryRun=true", table(70, 255))
                .expectError(400, "INVALID_SCHEMA", "65535 bytes", "of type text");
        admin.post(TABLES, table(40, 60)).expectError(400, "INVALID_SCHEMA", "8000 bytes");
        assertThat(sql("SHOW TABLES")).isEmpty();

        for (List<Integer> shape :
                List.of(List.of(9, 2_000), List.of(63, 255), List.of(32, 60), List.of(190, 64), List.of(191, 1_000))) {
            String name = admin.post(TABLES, table(shape.getFirst(), shape.getLast()))
                    .at("/data/0/name")
                    .asText();
            Map<String, String> full = IntStream.range(0, shape.getFirst())
                    .boxed()
                    .collect(Collectors.toMap(index -> "c" + index, _ -> "😀".repeat(shape.getLast())));
            assertThat(admin.post("/api/" + name, full).ok().at("/data/0/c0").asText())
                    .isEqualTo(full.get("c0"));
        }
    }

    @Test
    void aChangeWaitsOutALongTransactionWhileReadsGoOn() {
        admin.post(TABLES, Map.of("name", "held")).ok();
        admin.post("/api/held", "{}").ok();
        SqlConnection holder = TestMySql.connect(url());
        holder.query("BEGIN; SELECT * FROM held").execute().await();

        CompletableFuture<Response> answer =
                CompletableFuture.supplyAsync(() -> admin.patch(TABLES + "/held", Map.of("name", "free")));
        Eventually.holds(
                "the change waits",
                () -> !sql("SELECT 1 FROM information_schema.PROCESSLIST WHERE STATE LIKE '%metadata lock'")
                        .isEmpty());
        assertThat(admin.get("/api/held").at("/data")).hasSize(1);
        holder.close().await();

        answer.join().ok();
        assertThat(admin.post("/api/free", "{}").at("/data/0/id").asInt()).isEqualTo(2);
    }

    @Test
    void neverTakesOverOrDropsWhatItDidNotCreate() {
        admin.post(TABLES, Map.of("name", "ours")).ok();
        sql(
                "CREATE TABLE theirs (id int, oursId int, FOREIGN KEY (oursId) REFERENCES ours (id)); ALTER TABLE ours ADD extra int");
        sql("CREATE DATABASE " + URI.create(url()).getPath().substring(1) + "x");

        server.admin()
                .post("/api/databases", Map.of("name", database + "x"))
                .expectError(409, "CONFLICT", "did not create");
        admin.post(TABLES, Map.of("name", "theirs")).expectError(409, "CONFLICT", "adopt");
        admin.patch(TABLES + "/ours", "{\"columns\":[{\"name\":\"id\"},{\"name\":\"extra\",\"type\":\"int\"}]}")
                .expectError(409, "CONFLICT", "extra");
        server.cli().run("db", "drop", database, "--yes").expectFailure("theirs has a foreign key");
        sql("DROP TABLE theirs; CREATE TABLE other (id int)");
        server.cli().run("db", "drop", database, "--yes").expectFailure("holds other");

        admin.post("/api/ours", "{}").ok();
    }

    @Test
    void anAdoptedTableComparesExactlyWhateverItsCollation() {
        sql("""
                CREATE TABLE shelf (id int unsigned AUTO_INCREMENT PRIMARY KEY, code varchar(9) CHARACTER SET latin1 UNIQUE, place point,
                  open boolean, size enum('small', 'big'), facts json, since timestamp NOT NULL DEFAULT '2020-01-01');
                CREATE TABLE tag (name char(4) PRIMARY KEY, shelf_id int unsigned, FOREIGN KEY (shelf_id) REFERENCES shelf (id) ON DELETE CASCADE);
                CREATE TABLE log (line text);
                INSERT INTO shelf (code, open, size, facts) VALUES ('ábc', TRUE, 'small', '{"n": 1}'), ('B', NULL, 'big', NULL), ('a', NULL, NULL, NULL)""");

        JsonNode report = admin.post(ADOPT, "").ok();

        assertThat(report.get("adopted")).hasToString("[\"shelf\",\"tag\"]");
        assertThat(report.at("/unsupportedColumns/0/type").asText()).isEqualTo("point");
        assertThat(admin.get("/api/collections/shelf/records/1").ok())
                .isEqualTo(Json.read(
                        "{'id':1,'code':'ábc','open':true,'size':'small','facts':{'n':1},'since':'2020-01-01T00:00:00.000Z'}"
                                .replace('\'', '"')));
        assertThat(codes("filter", "code = 'b' || code = 'a ' || code IN ('ABC', '😀')"))
                .isEmpty();
        assertThat(codes("filter", "code ~ 'AB' && facts.n = 1")).containsExactly("ábc");
        assertThat(codes("sort", "code")).containsExactly("B", "a", "ábc");
        assertThat(codes("sort", "-size")).containsExactly("ábc", "B", "a");
        admin.post("/api/shelf", Map.of("code", "B")).expectError(409, "UNIQUE_VIOLATION", "code");
        admin.post("/api/shelf", Map.of("code", "😀")).expectError(400, "INVALID_VALUE");
        admin.post("/api/tag", Map.of("name", "x ")).expectError(400, "INVALID_VALUE", "trailing spaces");
        assertThat(admin.post("/api/tag", Map.of("name", "x", "shelf", Map.of("code", "new")))
                        .ok()
                        .at("/data/0/shelf/id")
                        .asInt())
                .isGreaterThan(3);
    }

    @Test
    void chinookAsItsOwnScriptMakesItGivesTheSameAnswers() throws IOException {
        String script = Files.readString(DataSets.require("chinook").resolve("Chinook_MySql.sql"));
        sql("SET sql_mode = 'NO_BACKSLASH_ESCAPES'; "
                + script.substring(script.indexOf("CREATE TABLE")).strip());

        assertThat(admin.post(ADOPT, "{}").at("/adopted")).hasSize(10);

        assertThat(count("Track", "Composer != 'U2'")).isEqualTo(3459);
        assertThat(count("Track", "Album.Artist.Name = 'AC/DC'")).isEqualTo(18);
        assertThat(count("Track", "Name ~ '%'")).isEqualTo(2);
        assertThat(count("Customer", "City ~ 'sao'")).isEqualTo(3);
        assertThat(count("Invoice", "InvoiceDate >= '2023-01-01' AND InvoiceDate <= '2023-12-31' AND Total > 10"))
                .isEqualTo(12);
    }

    @Test
    void cronSqlWritesItsOwnDatabaseInOneTransactionByAnySpellingOfItsNames() {
        admin.post(
                        "/api/collections",
                        "{\"name\":\"Posts\",\"schema\":[{\"name\":\"authorId\",\"type\":\"text\"},{\"name\":\"views\",\"type\":\"number\"}]}")
                .ok();

        assertThat(runCron("""
                INSERT INTO Posts (authorId, views) WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 4)
                  SELECT concat('a;', n.i), i FROM n; -- four
                DELETE FROM posts WHERE "authorId" = 'a;1' LIMIT 5;
                DELETE FROM Posts p WHERE p.views > (SELECT avg(o.views) FROM POSTS AS o);
                UPDATE `Posts` JOIN (SELECT count(*) AS n FROM _users) accounts ON accounts.n > 0
                  SET posts.views = Posts.views * 10 WHERE extract(YEAR FROM posts.created) > 2000;
                SELECT * FROM posts a, posts b""", "success").path("result")).hasToString("{\"rows\":[4,1,1,2,4]}");
        assertThat(runCron("DELETE FROM Posts; SELECT pow(10, 400 + count(*)) FROM Posts", "failed")
                        .path("error")
                        .asText())
                .contains("out of range");

        assertThat(admin.get("/api/Posts", "sort", "views").ok().findValuesAsText("views"))
                .containsExactly("20", "30");
    }

    @Test
    void aDescendingPageIsReadFromItsIndex() {
        admin.post(
                        TABLES,
                        "{'name':'t','columns':[{'name':'views','type':'int'}],'indexes':[['views']]}"
                                .replace('\'', '"'))
                .ok();
        sql(
                "INSERT INTO t (views) WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 900) SELECT i % 100 FROM n; ANALYZE TABLE t");
        long before = status("Handler_read_prev");

        assertThat(admin.get("/api/t", "sort", "-views", "limit", 3).ok().findValuesAsText("id"))
                .containsExactly("899", "799", "699");
        assertThat(status("Handler_read_prev") - before).isBetween(2L, 100L);
    }

    @Test
    void statementsOfManyShapesDoNotPileUpOnTheServer() {
        admin.post(TABLES, Map.of("name", "t")).ok();
        long before = status("Prepared_stmt_count");

        IntStream.rangeClosed(1, 750)
                .parallel()
                .forEach(
                        size -> admin.get("/api/t", "limit", size, "sort", "id").ok());

        assertThat(status("Prepared_stmt_count") - before).isLessThan(600);
    }

    private JsonNode runCron(String sql, String status) {
        String job = "/api/cron/" + Scratch.name("job");
        admin.post(
                        "/api/cron",
                        Map.of(
                                "name",
                                job.substring("/api/cron/".length()),
                                "schedule",
                                "@yearly",
                                "type",
                                "sql",
                                "sql",
                                sql))
                .ok();
        admin.post(job + "/run", "").ok();
        Eventually.holds(
                "the job has run",
                () -> admin.get(job + "/runs").at("/items/0/finishedAt").isTextual());
        JsonNode run = admin.get(job + "/runs").at("/items/0");
        assertThat(run.path("status").asText()).as("%s", run).isEqualTo(status);
        return run;
    }

    private long status(String name) {
        return sql("SHOW GLOBAL STATUS LIKE '" + name + "'")
                .getFirst()
                .path("Value")
                .asLong();
    }

    private List<String> codes(Object... parameters) {
        return admin.get("/api/collections/shelf/records", parameters).ok().findValuesAsText("code");
    }

    private int count(String table, String filter) {
        return admin.get("/api/collections/" + table + "/records", "filter", filter)
                .ok()
                .path("totalItems")
                .asInt();
    }

    private static Map<String, Object> table(int columns, int length) {
        return Map.of(
                "name",
                "t" + columns,
                "columns",
                IntStream.range(0, columns)
                        .mapToObj(index ->
                                Map.of("name", "c" + index, "type", "varchar", "options", Map.of("length", length)))
                        .toList());
    }

    private List<JsonNode> sql(String sql) {
        return TestMySql.query(url(), sql);
    }

    private String url() {
        return server.databaseUrl() + "_plinth_" + database;
    }
}
