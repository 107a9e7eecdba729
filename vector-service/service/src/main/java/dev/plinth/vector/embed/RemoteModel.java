package dev.plinth.vector.embed;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.time.Backoff;
import dev.plinth.core.value.Values;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Gatherers;

/** A model behind an endpoint that answers as OpenAI's or Ollama's does. */
record RemoteModel(EmbeddingProvider provider, HttpClient client, String name) implements TextModel {
    private static final int LONGEST_TEXT = 4_000;
    private static final int MOST_IN_REQUEST = 64;
    private static final int MOST_ATTEMPTS = 3;
    private static final long LARGEST_ANSWER = 64L << 20;
    private static final Backoff RETRY = Backoff.exponential(Duration.ofMillis(200), 4, Duration.ofSeconds(10));
    private static final Set<Integer> BLAME_THE_TEXT = Set.of(400, 413, 422);

    @Override
    public int longestText() {
        return LONGEST_TEXT;
    }

    @Override
    public EmbeddingContract.Embeddings embed(List<String> texts) {
        List<Floats> vectors = new ArrayList<>();
        long tokens = 0;
        for (List<String> batch :
                texts.stream().gather(Gatherers.windowFixed(MOST_IN_REQUEST)).toList()) {
            JsonNode answer = post(batch);
            vectors.addAll(vectors(answer, batch.size()));
            tokens += answer.at(provider.ollama() ? "/prompt_eval_count" : "/usage/prompt_tokens")
                    .asLong();
        }
        return new EmbeddingContract.Embeddings(vectors, tokens);
    }

    /** What the provider says in a refusal is not passed on: it may quote the key, or another's text. */
    private JsonNode post(List<String> texts) {
        for (int attempt = 1; ; attempt++) {
            Optional<HttpResponse<byte[]>> response = send(texts);
            int status = response.map(HttpResponse::statusCode).orElse(0);
            if (status == 200) {
                return parse(response.orElseThrow().body());
            }
            if (BLAME_THE_TEXT.contains(status)) {
                throw ErrorCode.INVALID_VALUE.because("The embedding provider refused the text or the model " + name
                        + ", with status " + status + ".");
            }
            if (attempt == MOST_ATTEMPTS || !(status == 0 || status == 408 || status == 429 || status >= 500)) {
                throw unavailable(status == 0 ? "could not be reached in time" : "answered with status " + status);
            }
            Duration pause = response.flatMap(refusal -> refusal.headers().firstValue("retry-after"))
                    .flatMap(seconds -> Settings.parseDuration(seconds + "s"))
                    .orElse(RETRY.delay(attempt));
            LockSupport.parkNanos(
                    Collections.min(List.of(pause, RETRY.longest())).toNanos());
        }
    }

    private Optional<HttpResponse<byte[]>> send(List<String> texts) {
        HttpRequest.Builder request = HttpRequest.newBuilder(provider.endpoint())
                .header("content-type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofByteArray(Json.bytes(Map.of("model", name, "input", texts))));
        if (provider.apiKey() != null) {
            request.header("authorization", "Bearer " + provider.apiKey());
        }
        CompletableFuture<HttpResponse<byte[]>> answer = client.sendAsync(
                request.build(),
                HttpResponse.BodyHandlers.limiting(HttpResponse.BodyHandlers.ofByteArray(), LARGEST_ANSWER));
        try {
            return Optional.of(answer.get(provider.timeout().toMillis(), TimeUnit.MILLISECONDS));
        } catch (ExecutionException | TimeoutException unanswered) {
            answer.cancel(true);
            return Optional.empty();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw unavailable("was not waited for");
        }
    }

    private List<Floats> vectors(JsonNode answer, int expected) {
        List<JsonNode> arrays = provider.ollama()
                ? answer.path("embeddings").valueStream().toList()
                : answer.path("data")
                        .valueStream()
                        .sorted(Comparator.comparingInt(
                                item -> item.path("index").asInt()))
                        .map(item -> item.path("embedding"))
                        .toList();
        List<Floats> vectors = arrays.stream()
                .filter(array ->
                        !array.isEmpty() && array.size() == arrays.getFirst().size())
                .flatMap(array -> Values.tryToCompare(ValueKind.VECTOR, array).stream())
                .map(vector -> new Floats((float[]) vector))
                .toList();
        if (vectors.size() != expected || arrays.size() != expected) {
            throw unavailable("did not give one vector for each text");
        }
        return vectors;
    }

    private static JsonNode parse(byte[] body) {
        try {
            return Json.parseInput(body, Limits.DEFAULT.jsonDepth());
        } catch (PlinthException malformed) {
            throw unavailable("did not answer in JSON");
        }
    }

    private static PlinthException unavailable(String what) {
        return ErrorCode.UNAVAILABLE.because("The embedding provider (EMBEDDING_URL) " + what + ".");
    }
}
