package dev.plinth.e2e.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.vector.embed.EmbeddingProvider;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against a provider on loopback, whose embedding of a text is its length and 1. */
class ProviderTest {
    private final List<List<String>> batches = new CopyOnWriteArrayList<>();
    private final AtomicInteger outages = new AtomicInteger();
    private final AtomicBoolean picky = new AtomicBoolean(true);

    @Test
    void textsAreBatchedRetriedAndEmbeddedOnce() throws IOException {
        HttpServer provider = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        provider.createContext("/v1/embeddings", this::answer);
        provider.createContext("/api/embed", this::answer);
        provider.start();
        String url = "http://127.0.0.1:" + provider.getAddress().getPort();
        try (TestServer server = TestServer.create()
                .with("EMBEDDING_URL", url + "/v1")
                .with("EMBEDDING_API_KEY", "sesame")
                .start()) {
            SearchedTable table = SearchedTable.create(server, """
                    'columns':[{'name':'body','type':'text'},{'name':'tag','type':'int'},
                      {'name':'v','type':'vector','options':{'dimensions':2,'metric':'l2','embed':{'from':['body'],'model':'tiny'}}}]""");
            outages.set(Integer.MAX_VALUE);
            table.load(IntStream.rangeClosed(1, 40)
                    .mapToObj(id -> Map.of("id", id, "body", id == 40 ? "poison" : "x".repeat(id)))
                    .toList());
            Eventually.passes(() -> assertThat(
                            table.status().at("/indexes/0/embeddings/problem").asText())
                    .contains("503"));
            assertThat(table.status().path("pending").asInt()).isGreaterThanOrEqualTo(40);
            outages.set(1);

            JsonNode status = table.awaitReady();
            assertThat(status.path("size").asInt()).isEqualTo(39);
            assertThat(status.path("failed").asInt()).isEqualTo(1);
            assertThat(status.at("/indexes/0/embeddings/failures/0/recordId").asText())
                    .isEqualTo("40");
            assertThat(batches.getFirst()).hasSize(32);
            assertThat(batches.stream().flatMap(List::stream)).hasSize(39).doesNotHaveDuplicates();
            assertThat(SearchedTable.ids(table.search(Map.of("text", "seven!!"))))
                    .startsWith(7);
            server.newUser()
                    .client()
                    .post("/v1/embeddings", Map.of("model", "tiny", "input", "x"))
                    .expect(403);

            batches.clear();
            table.load(List.of(Map.of("id", 1, "tag", 5)));
            server.with("EMBEDDING_PROVIDER", "ollama")
                    .with("EMBEDDING_URL", url)
                    .restart();
            picky.set(false);
            table.admin().post(table.path("/index/rebuild"), "").ok();
            assertThat(table.awaitReady().path("failed").asInt()).isZero();
            assertThat(batches)
                    .as("neither another column nor a restart embeds anything again")
                    .containsExactly(List.of("poison"));
        } finally {
            provider.stop(0);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            openai | https://a.example/v1/                 | https://a.example/v1/embeddings
            openai | https://a.example/v1/embeddings/      | https://a.example/v1/embeddings
            openai | http://embeddings:8080/v1             | http://embeddings:8080/v1/embeddings
            openai | https://a.example/embeddings-small/v1 | https://a.example/embeddings-small/v1/embeddings
            openai | https://a.example/m/embeddings?v=1%202 | https://a.example/m/embeddings?v=1%202
            openai | https://a.example/m?v=1               | https://a.example/m/embeddings?v=1
            ollama | http://[::1]:11434                    | http://[::1]:11434/api/embed
            ollama | http://localhost:11434/api/embed      | http://localhost:11434/api/embed
            """)
    void thePathIsAddedUnlessTheAddressEndsInIt(String kind, String url, String endpoint) {
        Settings settings = new Settings(Map.of("EMBEDDING_PROVIDER", kind, "EMBEDDING_URL", url));
        assertThat(EmbeddingProvider.from(settings).orElseThrow().endpoint()).hasToString(endpoint);
    }

    private void answer(HttpExchange exchange) throws IOException {
        JsonNode request = Json.read(exchange.getRequestBody().readAllBytes(), JsonNode.class);
        List<String> texts =
                request.path("input").valueStream().map(JsonNode::asText).toList();
        int status = !"Bearer sesame".equals(exchange.getRequestHeaders().getFirst("authorization"))
                ? 401
                : outages.getAndDecrement() > 0 ? 503 : picky.get() && texts.contains("poison") ? 400 : 200;
        if (status == 200) {
            batches.add(texts);
        }
        List<List<Integer>> vectors =
                texts.stream().map(text -> List.of(text.length(), 1)).toList();
        byte[] body = Json.bytes(
                exchange.getRequestURI().getPath().startsWith("/api")
                        ? Map.of("embeddings", vectors)
                        : Map.of(
                                "data",
                                IntStream.range(0, texts.size())
                                        .mapToObj(index -> Map.of("index", index, "embedding", vectors.get(index)))
                                        .toList()
                                        .reversed()));
        exchange.sendResponseHeaders(status, body.length);
        try (OutputStream out = exchange.getResponseBody()) {
            out.write(body);
        }
    }
}
