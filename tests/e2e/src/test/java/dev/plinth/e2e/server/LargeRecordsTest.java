package dev.plinth.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.jobs.Inbox;
import dev.plinth.testkit.Eventually;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.charset.StandardCharsets;
import java.util.AbstractList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Writes and background work go through more bytes than the heap of a server that would end if it ran out of it. With
 * {@code -Dplinth.fullSize=true} the heap is 256 MB, and the records are 600 of 1 MB, 30 of 8 MB or 100,000 of 3 KB.
 */
@EnabledIfSystemProperty(
        named = "plinth.stress",
        matches = "true",
        disabledReason = "It takes minutes; add -Dplinth.stress")
class LargeRecordsTest {
    private static final boolean FULL_SIZE = Boolean.getBoolean("plinth.fullSize");
    private static final int MEGABYTE = 1 << 20;
    private static final int ROWS_OF_A_MEGABYTE = FULL_SIZE ? 600 : 100;
    private static final int SMALL_ROWS = FULL_SIZE ? 100_000 : 12_000;
    private static final int HUGE_ROWS = FULL_SIZE ? 30 : 6;
    private static final int HUGE = (FULL_SIZE ? 8 : 4) * MEGABYTE;

    private static TestServer server;
    private static Client admin;

    @BeforeAll
    static void start() {
        server = TestServer.create()
                .inOwnProcess()
                .with("JAVA_TOOL_OPTIONS", "-Xmx%dm -XX:+ExitOnOutOfMemoryError".formatted(FULL_SIZE ? 256 : 128))
                .with("OUTBOUND_ALLOW", "127.0.0.1")
                .with("UPKEEP_INTERVAL", "200ms")
                .with("REALTIME_ACK_TIMEOUT", "10m")
                .with("REALTIME_MAX_DELIVERIES", "1")
                .start();
        admin = server.admin();
    }

    @AfterEach
    void stillServes() {
        assertThat(server.process().handle().isAlive())
                .as(server.process()::output)
                .isTrue();
        assertThat(server.process().output()).doesNotContain(" ERROR ", "OutOfMemoryError:", "OutOfDirectMemory");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aParentOfVeryManyChildrenIsDeletedAndARuleThroughThemIsJudged() {
        define("""
                {"name": "shelves", "columns": []}""");
        define("""
                {"name": "books", "columns": [{"name": "body", "type": "text"}, {"name": "n", "type": "int"}],
                 "relations": [{"propertyName": "shelf", "type": "many-to-one", "targetTable": "shelves",
                   "inversePropertyName": "books", "onDelete": "CASCADE"}]}""");
        admin.post(records("shelves"), Map.of()).ok();
        admin.post(records("shelves"), Map.of()).ok();
        String body = "b".repeat(3_000);
        load("books", "shelf,n,body", SMALL_ROWS + 1, n -> (n > SMALL_ROWS ? 2 : 1) + "," + n + "," + body);

        try (Socket socket = socket()) {
            socket.subscribe("shelves", "filter", "books.n = " + SMALL_ROWS);
            admin.delete(records("shelves") + "/1").ok();
            assertThat(socket.events(1)).containsExactly("delete 1");
        }
        assertThat(count("books", "n > 0")).isEqualTo(1);
    }

    @Test
    void rowsOfAMegabyteAreJudgedIndexedChangedBackedUpAndExpired() throws IOException {
        int rows = ROWS_OF_A_MEGABYTE;
        define("""
                {"name": "folders", "columns": []}""");
        define("""
                {"name": "papers", "ttl": {"column": "until"},
                 "columns": [{"name": "body", "type": "text"}, {"name": "until", "type": "datetime"}],
                 "relations": [{"propertyName": "folder", "type": "many-to-one", "targetTable": "folders",
                   "inversePropertyName": "papers", "onDelete": "SET NULL"}]}""");
        admin.post(records("folders"), Map.of()).ok();
        String words = words(MEGABYTE);
        load("papers", "folder,body", rows, n -> "1,paper" + n + " " + words);

        aNewTypeIsRefusedForEveryRow("papers", rows);

        admin.patch("/api/table_definition/papers", Map.of("search", Map.of("fields", List.of("body"))))
                .ok();
        Map<String, Object> search = Map.of("query", "paper" + rows, "fields", "id");
        Eventually.holdsAtLength(
                "the keyword index",
                () -> admin.post("/api/collections/papers/search", search).status() != 503);
        assertThat(admin.post("/api/collections/papers/search", search).ok().findValuesAsText("id"))
                .containsExactly(Integer.toString(rows));

        admin.delete(records("folders") + "/1").ok();
        assertThat(count("papers", "folder = null")).isEqualTo(rows);
        assertThat(unpackedSize(admin.get("/api/backup").expect(200))).isGreaterThan((long) rows * MEGABYTE);

        admin.post(
                        "/api/batch",
                        Map.of(
                                "requests",
                                IntStream.rangeClosed(1, rows)
                                        .mapToObj(id -> Map.of(
                                                "method",
                                                "PATCH",
                                                "url",
                                                records("papers") + "/" + id + "?fields=id",
                                                "body",
                                                Map.of("until", "2001-01-01")))
                                        .toList()))
                .ok();
        Eventually.holdsAtLength("the expiry", () -> count("papers", "id > 0") == 0);
    }

    @Test
    void hugeEventsReachEveryKindOfConsumerInOrder() {
        List<String> called = new CopyOnWriteArrayList<>();
        try (Inbox inbox = new Inbox().answering(request -> {
                    called.add(describe(request.json().path("record")));
                    return 204;
                });
                Socket live = socket();
                Socket member = socket();
                Socket late = socket()) {
            define("""
                    {"name": "films", "columns": [{"name": "body", "type": "text"}], "search": {"fields": ["body"]},
                     "triggers": [{"action": "create", "url": "%s"}]}""".formatted(inbox.url()));
            define("""
                    {"name": "reviews", "columns": [{"name": "seen", "type": "text"}]}""");
            admin.post(records("hook_definition"), """
                    {"name": "review", "collection": "films", "event": "afterCreate", "timeoutMs": 60000, "code":
                     "await ctx.db.collection('reviews').create({seen: ctx.record.id + ' of ' + ctx.record.body.length})"}""").ok();
            live.subscribe("films");
            member.subscribe("films", "group", "critics");
            // Every third is small, so that readers go back and forth between Redis and the database.
            IntFunction<Integer> size = id -> id % 3 == 0 ? 10 : HUGE;
            int rows = HUGE_ROWS * 3 / 2;
            List<String> expected = IntStream.rangeClosed(1, rows)
                    .mapToObj(id -> id + " of " + size.apply(id))
                    .toList();
            String words = words(HUGE);

            for (int id = 1; id <= rows; id++) {
                Map<String, String> film = Map.of("body", words.substring(0, size.apply(id)));
                patiently(() -> admin.post(records("films") + "?fields=id", film));
            }

            late.subscribe("films", "since", "0");
            for (String film : expected) {
                assertThat(describe(live.event().path("data"))).isEqualTo(film);
                assertThat(describe(late.event().path("data"))).isEqualTo(film);
            }
            for (String film : expected) {
                JsonNode event = member.event();
                assertThat(describe(event.path("data"))).isEqualTo(film);
                member.send(
                        "ACK",
                        "collection",
                        "films",
                        "group",
                        "critics",
                        "id",
                        event.path("ackId").asText());
            }
            Eventually.passes(() -> assertThat(called).containsExactlyInAnyOrderElementsOf(expected));
            Eventually.passes(() -> assertThat(
                            admin.get(records("reviews"), "perPage", rows).ok().findValuesAsText("seen"))
                    .isEqualTo(expected));
        }
    }

    @Test
    void manyWebhooksOfALargeRecordWaitForTheirReceiversAndDelayNoSmallOne() {
        int webhooks = 48;
        int size = HUGE / 8 * 3;
        CompletableFuture<Void> awake = new CompletableFuture<>();
        List<String> called = new CopyOnWriteArrayList<>();
        Function<Inbox.Request, Integer> take = request -> {
            called.add(request.path() + " " + describe(request.json().path("record")));
            return 204;
        };
        try (Inbox slow = new Inbox()
                        .answering(request ->
                                awake.thenApply(_ -> take.apply(request)).join());
                Inbox quick = new Inbox().answering(take)) {
            String table = """
                    {"name": "%s", "columns": [{"name": "body", "type": "text"}], "triggers": [%s]}""";
            String trigger = """
                    {"action": "create", "url": "%s/%s"}""";
            define(table.formatted(
                    "posters",
                    IntStream.range(0, webhooks)
                            .mapToObj(n -> trigger.formatted(slow.url(), n))
                            .collect(Collectors.joining(","))));
            define(table.formatted("stamps", trigger.formatted(quick.url(), "stamps")));

            admin.post(records("posters") + "?fields=id", Map.of("body", "p".repeat(size)))
                    .ok();
            Eventually.holdsAtLength("the first try", () -> slow.attempts() > 1);
            admin.post(records("stamps"), Map.of("body", "s")).ok();

            Eventually.passes(() -> assertThat(called).containsExactly("/stamps 1 of 1"));
            called.clear();
            awake.complete(null);
            Eventually.holdsAtLength("every delivery", () -> Set.copyOf(called).size() == webhooks);
            assertThat(Set.copyOf(called))
                    .containsExactlyInAnyOrderElementsOf(IntStream.range(0, webhooks)
                            .mapToObj(n -> "/" + n + " 1 of " + size)
                            .toList());
        } finally {
            awake.complete(null);
        }
    }

    @Test
    void aLargeDeadLetterIsReplayedWhole() {
        define("""
                {"name": "parcels", "columns": [{"name": "body", "type": "text"}]}""");
        try (Socket member = socket()) {
            member.subscribe("parcels", "group", "porters");
            admin.post(records("parcels") + "?fields=id", Map.of("body", "p".repeat(HUGE)))
                    .ok();
            String refused = member.event().path("ackId").asText();
            member.send("NACK", "collection", "parcels", "group", "porters", "id", refused);
            String letters = "/api/realtime/groups/"
                    + admin.get("/api/realtime/groups")
                            .ok()
                            .path("items")
                            .valueStream()
                            .filter(group -> group.path("name").asText().equals("porters"))
                            .findFirst()
                            .orElseThrow()
                            .path("id")
                            .asText()
                    + "/dead-letters";
            Eventually.passes(
                    () -> assertThat(admin.get(letters).ok().path("items")).hasSize(1));

            admin.post(letters + "/replay", Map.of()).ok();

            JsonNode replayed = member.event();
            assertThat(replayed.path("ackId").asText()).isNotEqualTo(refused);
            assertThat(describe(replayed.path("data"))).isEqualTo("1 of " + HUGE);
        }
    }

    @Test
    void aWorkflowWithMoreResultsThanAnAnswerHoldsIsReplayed() {
        define("""
                {"name": "totals", "columns": [{"name": "n", "type": "int"}]}""");
        admin.post("/api/workflows", Map.of("name", "hoard", "timeoutMs", 60_000, "code", """
                let n = 0;
                for (let i = 0; i < %d; i++) n += (await ctx.step('part ' + i, () => 'w'.repeat(250000 + i))).length;
                await ctx.sleep('rest', 1000);
                await ctx.step('save', () => ctx.db.collection('totals').create({n}));
                """.formatted(
                                ROWS_OF_A_MEGABYTE)))
                .ok();

        admin.post("/api/workflows/hoard/runs", Map.of()).ok();

        int total = IntStream.range(0, ROWS_OF_A_MEGABYTE)
                .map(step -> 250_000 + step)
                .sum();
        Eventually.holdsAtLength("the run's end", () -> count("totals", "n = " + total) == 1);
    }

    @Test
    void theEventsOfALargeCascadeListTheMembersBeforeAndAfter() {
        define("""
                {"name": "albums", "columns": []}""");
        define("""
                {"name": "songs", "columns": [{"name": "body", "type": "text"}], "relations": [
                  {"propertyName": "album", "type": "many-to-one", "targetTable": "albums", "onDelete": "CASCADE"}]}""");
        define("""
                {"name": "mixes", "columns": [{"name": "body", "type": "text"}], "relations": [
                  {"propertyName": "songs", "type": "many-to-many", "targetTable": "songs"},
                  {"propertyName": "album", "type": "many-to-one", "targetTable": "albums", "onDelete": "CASCADE"}]}""");
        String body = "s".repeat(MEGABYTE);
        admin.post(records("albums"), Map.of()).ok();
        admin.post(records("songs"), Map.of("album", 1)).ok();
        admin.post(records("songs"), Map.of()).ok();
        for (int mix = 1; mix <= 8; mix++) {
            Map<String, Object> values = new HashMap<>(Map.of("body", body, "songs", List.of(1, 2)));
            values.put("album", mix > 4 ? 1 : null);
            admin.post(records("mixes") + "?fields=id", values).ok();
        }

        try (Socket first = socket();
                Socket second = socket()) {
            first.subscribe("mixes", "filter", "songs.id = 1");
            second.subscribe("mixes", "filter", "songs.id = 2");
            admin.delete(records("albums") + "/1").ok();

            List<String> deletes = List.of("delete 5", "delete 6", "delete 7", "delete 8");
            assertThat(first.events(4)).containsExactly("leave 1", "leave 2", "leave 3", "leave 4");
            assertThat(first.events(4)).isEqualTo(deletes);
            assertThat(second.events(4)).containsExactly("update 1", "update 2", "update 3", "update 4");
            assertThat(second.events(4)).isEqualTo(deletes);
        }
    }

    /** The rule looks at the other rows, so it holds before the first page and after the last, but not in between. */
    @Test
    void theRuleOfAWriteInPagesIsJudgedBeforeAndAfterAllOfThem() {
        define("""
                {"name": "teams", "columns": [], "listRule": "", "viewRule": "", "updateRule": ""}""");
        define("""
                {"name": "players", "listRule": "", "viewRule": "",
                 "columns": [{"name": "body", "type": "text"}, {"name": "n", "type": "int"}],
                 "relations": [{"propertyName": "team", "type": "many-to-one", "targetTable": "teams",
                   "inversePropertyName": "players"}]}""");
        admin.patch(
                        "/api/table_definition/players",
                        Map.of("updateRule", "n < 7 && (team = null || team.players.n = 1)"))
                .ok();
        admin.post(records("teams"), Map.of()).ok();
        String body = "p".repeat(MEGABYTE);
        load("players", "team,n,body", 7, n -> "1," + n + "," + body);
        Supplier<Response> disband =
                () -> server.anonymous().patch(records("teams") + "/1", Map.of("players", List.of()));

        assertThat(disband.get().status()).isIn(401, 403);
        assertThat(count("players", "team = 1")).isEqualTo(7);

        admin.delete(records("players") + "/7").ok();
        disband.get().ok();
        assertThat(count("players", "team = null")).isEqualTo(6);
    }

    @Test
    void manySmallPatchesOfHugeRowsAtOnceAreAllMade() {
        define("""
                {"name": "maps", "columns": [{"name": "body", "type": "text"}, {"name": "n", "type": "int"}]}""");
        String body = "m".repeat(HUGE);
        load("maps", "n,body", HUGE_ROWS, _ -> "0," + body);

        IntStream.range(0, 2 * HUGE_ROWS)
                .boxed()
                .gather(Gatherers.mapConcurrent(
                        2 * HUGE_ROWS,
                        n -> patiently(() -> admin.patch(
                                records("maps") + "/" + (1 + n % HUGE_ROWS) + "?fields=id", Map.of("n+", 1)))))
                .forEach(Response::ok);

        assertThat(count("maps", "n = 2")).isEqualTo(HUGE_ROWS);
    }

    @Test
    void aRecordGrowsOnlyAsFarAsItCanBeReadAndDeleted() {
        define("""
                {"name": "piles", "columns": [{"name": "a", "type": "text"}, {"name": "b", "type": "text"},
                   {"name": "c", "type": "text"}]}""");
        String pile = records("piles") + "/1";
        // MongoDB's documents hold 16 MB.
        String body = "p".repeat(HUGE / 8 * 7);
        admin.post(records("piles"), Map.of("a", body)).ok();
        admin.patch(pile, Map.of("b", body)).ok();

        admin.patch(pile, Map.of("c", body)).expectError(400, "LIMIT_EXCEEDED", "MAX_RECORD_SIZE");
        admin.patch(pile, Map.of("c", "\u0001".repeat(HUGE / 5))).expectError(400, "LIMIT_EXCEEDED", "MAX_RECORD_SIZE");

        assertThat(admin.get(pile).ok().path("b").asText().length()).isEqualTo(body.length());
        try (Socket socket = socket()) {
            admin.delete(pile).ok();
            socket.subscribe("piles", "since", "0");
            assertThat(socket.events(3)).containsExactly("create 1", "update 1", "delete 1");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1e300", "1e-300", "1e999"})
    void numbersThatGrowWhenStoredCountAsTheyWillBe(String number) {
        String table = "numbers" + number.replace("-", "_");
        define("""
                {"name": "%s", "columns": [{"name": "doc", "type": "json"}]}""".formatted(table));
        IntFunction<String> record = count -> "{\"doc\": [" + (number + ",").repeat(count) + "0]}";

        admin.post(records(table), record.apply(HUGE / 20)).expectError(400, "LIMIT_EXCEEDED", "MAX_RECORD_SIZE");

        assertThat(admin.post(records(table), record.apply(1_000)).ok().path("doc"))
                .hasSize(1_001);
    }

    private static void aNewTypeIsRefusedForEveryRow(String table, int rows) {
        String definition = "/api/table_definition/" + table;
        JsonNode columns = admin.get(definition).ok().findValue("columns");
        columns.valueStream()
                .filter(column -> column.path("name").asText().equals("body"))
                .forEach(column -> ((ObjectNode) column).put("type", "int"));

        Map<String, Object> retype = Map.of("columns", columns);
        JsonNode asked = admin.patch(definition, retype).expect(422).at("/details");
        admin.withHeader(
                        "x-schema-confirm-hash",
                        asked.path("requiredConfirmHash").asText())
                .withHeader("x-schema-confirm-token", asked.path("confirmToken").asText())
                .patch(definition, retype)
                .expectError(409, "SCHEMA_CONFLICT", "has " + rows + " rows");
    }

    private static void define(String table) {
        admin.post("/api/table_definition", table).ok();
    }

    private static String records(String table) {
        return "/api/collections/" + table + "/records";
    }

    private static Socket socket() {
        return Socket.realtime(server, "default", server.adminUser().token());
    }

    private static long count(String table, String filter) {
        return admin.get(records(table), "filter", filter, "fields", "id", "perPage", 1)
                .ok()
                .path("totalItems")
                .asLong();
    }

    private static String describe(JsonNode record) {
        return record.path("id").asText() + " of "
                + record.path("body").asText().length();
    }

    /** Tries again after a 503, which must say that memory was short. */
    private static Response patiently(Supplier<Response> request) {
        List<Response> answers = new CopyOnWriteArrayList<>();
        Eventually.holds("room for the write", () -> {
            answers.add(request.get());
            return answers.getLast().status() != 503;
        });
        answers.subList(0, answers.size() - 1).forEach(refused -> refused.expectError(503, "OVERLOADED"));
        answers.getLast().ok();
        return answers.getLast();
    }

    private static void load(String table, String header, int rows, IntFunction<String> line) {
        Supplier<InputStream> csv =
                () -> new SequenceInputStream(Collections.enumeration(new AbstractList<InputStream>() {
                    @Override
                    public InputStream get(int index) {
                        return new ByteArrayInputStream(
                                ((index == 0 ? header : line.apply(index)) + "\n").getBytes(StandardCharsets.UTF_8));
                    }

                    @Override
                    public int size() {
                        return rows + 1;
                    }
                }));
        admin.post("/api/collections/" + table + "/import", BodyPublishers.ofInputStream(csv))
                .ok();
    }

    /** At full size, an index of them is about as large as one of real text. Otherwise most is blank, which is quicker. */
    private static String words(int length) {
        Random random = new Random(1105);
        StringBuilder text = new StringBuilder();
        while (text.length() < length) {
            text.append("word").append(random.nextInt(5_000)).append(" ".repeat(FULL_SIZE ? 1 : 200));
        }
        return text.substring(0, length);
    }

    private static long unpackedSize(Response archive) throws IOException {
        long size = 0;
        try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(archive.bytes()))) {
            while (zip.getNextEntry() != null) {
                size += zip.transferTo(OutputStream.nullOutputStream());
            }
        }
        return size;
    }
}
