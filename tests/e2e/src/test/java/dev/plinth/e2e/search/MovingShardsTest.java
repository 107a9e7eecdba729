package dev.plinth.e2e.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Metric;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** One cluster, whose vector nodes come and go from test to test while a client searches without pause. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class MovingShardsTest {
    private static final List<float[]> BASE = Neighbours.random(Metric.L2, 400, 8, 1);
    private static final int FIRST_PORT = Scratch.freePort();
    private static final List<String> EMBEDDED = new CopyOnWriteArrayList<>();
    private static final Map<String, TestServer> NODES = new LinkedHashMap<>();

    private static HttpServer provider;
    private static TestServer front;
    private static SearchedTable single;
    private static SearchedTable doubled;

    @BeforeAll
    static void start() throws IOException {
        provider = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        provider.createContext("/v1/embeddings", MovingShardsTest::embed);
        provider.start();
        front = member("gateway,schema,query,auth", FIRST_PORT).start();
        vectorNode("a").start();
        single = loaded(1);
        doubled = loaded(2);
        awaitOn(single, "a");
    }

    @AfterAll
    static void stop() {
        NODES.values().forEach(TestServer::close);
        front.close();
        provider.stop(0);
    }

    @Test
    @Order(1)
    void aNodeThatJoinsTakesItsShare() {
        whileSearching(() -> {
            vectorNode("b").start();
            assertThat(awaitOn(single, "a", "b")).containsOnly(entry("a", 4L), entry("b", 4L));
            assertThat(awaitOn(doubled, "a", "b")).containsOnly(entry("a", 8L), entry("b", 8L));
        });
    }

    @Test
    @Order(2)
    void eachTextIsEmbeddedOnce() {
        SearchedTable table = SearchedTable.create(front, """
                'columns':[{'name':'body','type':'text'},
                  {'name':'v','type':'vector','options':{'dimensions':2,'shards':2,'embed':{'from':['body'],'model':'tiny'}}}]""");
        table.load(IntStream.rangeClosed(1, 100)
                .mapToObj(id -> Map.of("id", id, "body", "text " + id))
                .toList());

        assertThat(table.awaitReady().path("size").asInt()).isEqualTo(100);
        assertThat(EMBEDDED).hasSize(100).doesNotHaveDuplicates();
    }

    @Test
    @Order(3)
    void aFormerOwnerServesUntilTheNewOneIsReadyAndNoAnswerLacksAShard() {
        whileSearching(() -> {
            TestServer tooSmall = vectorNode("c")
                    .with("SEARCH_MEMORY_LIMIT", "1KB")
                    .with("SEARCH_CATCH_UP_TIMEOUT", "200ms")
                    .start();
            Eventually.passes(
                    () -> assertThat(single.status().at("/indexes/0/shards").toString())
                            .contains("\"copying\"", "\"leaving\"", "SEARCH_MEMORY_LIMIT"));
            assertSearches(single);

            // A shard of this table can be held by nobody, though the other three are.
            SearchedTable partly = SearchedTable.ofVectors(front, "'metric':'l2','shards':4,'replicas':1");
            partly.load(Neighbours.records(BASE));
            Eventually.passes(() -> partly.admin()
                    .post(partly.path("/search"), Map.of("vector", BASE.getFirst()))
                    .expectError(503, "UNAVAILABLE", "SEARCH_MEMORY_LIMIT"));

            tooSmall.close();
            assertThat(partly.awaitReady().path("size").asInt()).isEqualTo(BASE.size());
        });
    }

    @Test
    @Order(4)
    void aNodeThatStopsHandsItsShardsOver() {
        whileSearching(() -> {
            NODES.get("a").close();
            assertThat(awaitOn(single, "b")).containsOnly(entry("b", 8L));
        });

        NODES.get("b").close();
        single.admin().post(single.path("/search"), Map.of("query", "common")).expect(503);
    }

    /** Every search must give the whole, right answer, with the write that came just before it. */
    private static void whileSearching(Runnable change) {
        AtomicBoolean done = new AtomicBoolean();
        CompletableFuture<Void> searches = CompletableFuture.runAsync(
                () -> {
                    while (!done.get()) {
                        assertSearches(single);
                        assertSearches(doubled);
                    }
                },
                Thread::startVirtualThread);
        try {
            change.run();
        } finally {
            done.set(true);
            searches.join();
        }
    }

    private static synchronized void assertSearches(SearchedTable table) {
        String word = Scratch.name("word");
        table.admin()
                .patch(table.path("/records/9"), Map.of("body", "common " + word))
                .ok();
        assertThat(SearchedTable.ids(table.search(Map.of("query", word)))).containsExactly(9);
        assertThat(SearchedTable.ids(table.search(Map.of("vector", BASE.getFirst(), "limit", 40))))
                .isEqualTo(Neighbours.of(Metric.L2, BASE.getFirst(), BASE, _ -> true, 40));
    }

    /** Gives how many shards each node holds, once all have settled on these nodes. */
    private static Map<String, Long> awaitOn(SearchedTable table, String... nodes) {
        Eventually.passes(() -> {
            JsonNode status = table.status();
            assertThat(status.findValuesAsText("state")).containsOnly("ready");
            assertThat(status.findValuesAsText("name")).containsOnly(nodes);
        });
        return table.status().findValuesAsText("name").stream()
                .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
    }

    private static SearchedTable loaded(int replicas) {
        String sharding = "'shards':4,'replicas':" + replicas;
        SearchedTable table = SearchedTable.create(front, """
                'columns':[{'name':'tag','type':'int'},{'name':'body','type':'text'},
                  {'name':'v','type':'vector','options':{'metric':'l2',%s}}],
                'search':{'fields':['body'],%s}""".formatted(sharding, sharding));
        table.load(Neighbours.records(BASE));
        return table;
    }

    private static TestServer vectorNode(String name) {
        TestServer node = member("vector", Scratch.freePort())
                .with("NODE_NAME", name)
                .with("DATABASE_URL", "")
                .with(
                        "EMBEDDING_URL",
                        "http://127.0.0.1:" + provider.getAddress().getPort() + "/v1");
        NODES.put(name, node);
        return node;
    }

    private static TestServer member(String services, int port) {
        return TestServer.create()
                .with("SERVICES", services)
                .with("JWT_SECRET", "a secret that the nodes of this test share")
                .with("CLUSTER_MEMBERS", "127.0.0.1:" + FIRST_PORT)
                .with("CLUSTER_PORT", Integer.toString(port));
    }

    private static void embed(HttpExchange exchange) throws IOException {
        JsonNode texts = Json.read(exchange.getRequestBody().readAllBytes(), JsonNode.class)
                .path("input");
        texts.forEach(text -> EMBEDDED.add(text.asText()));
        byte[] body = Json.bytes(Map.of(
                "data",
                IntStream.range(0, texts.size())
                        .mapToObj(index -> Map.of("index", index, "embedding", List.of(index, 1)))
                        .toList()));
        exchange.sendResponseHeaders(200, body.length);
        try (OutputStream out = exchange.getResponseBody()) {
            out.write(body);
        }
    }
}
