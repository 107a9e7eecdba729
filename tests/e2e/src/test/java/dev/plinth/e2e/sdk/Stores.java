package dev.plinth.e2e.sdk;

import com.fasterxml.jackson.databind.JsonNode;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.output.Response;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.langchain4j.PlinthEmbeddingStore;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Embedding stores on the shared server, and that server's own model. */
final class Stores {
    static final int DIMENSIONS = 384;

    static final EmbeddingModel MODEL = new EmbeddingModel() {
        private final Map<String, Embedding> known = new ConcurrentHashMap<>();

        @Override
        public Response<List<Embedding>> embedAll(List<TextSegment> segments) {
            return Response.from(segments.stream()
                    .map(segment -> known.computeIfAbsent(segment.text(), Stores::embed))
                    .toList());
        }
    };

    private Stores() {}

    /** For the admin, on a new table. */
    static PlinthEmbeddingStore.Builder builder() {
        TestServer server = TestServer.shared();
        return PlinthEmbeddingStore.builder()
                .url(server.url().toString())
                .token(server.adminUser().token())
                .table(Scratch.name("segments"));
    }

    private static Embedding embed(String text) {
        JsonNode answer = TestServer.shared()
                .admin()
                .post("/v1/embeddings", Map.of("model", "local", "input", text))
                .ok();
        return Embedding.from(Json.MAPPER.convertValue(answer.at("/data/0/embedding"), float[].class));
    }
}
