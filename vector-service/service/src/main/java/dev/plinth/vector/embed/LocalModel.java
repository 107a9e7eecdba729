package dev.plinth.vector.embed;

import static java.util.Objects.requireNonNull;

import ai.onnxruntime.OrtException;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.model.output.Response;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.error.ErrorCode;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Gatherers;
import org.jspecify.annotations.Nullable;

/** all-MiniLM-L6-v2, quantised, which comes with Plinth and needs no network. It is loaded by its first text. */
final class LocalModel implements TextModel {
    /** About the 128 tokens that its tokenizer keeps of a text. */
    private static final int LONGEST_TEXT = 600;

    private static final int CORES = Runtime.getRuntime().availableProcessors();

    /** Native work would pin a virtual thread's carrier. */
    private static final ExecutorService THREADS = Executors.newFixedThreadPool(
            CORES, Thread.ofPlatform().name("embedding-", 0).daemon().factory());

    private static @Nullable MiniLm loaded;

    @Override
    public int longestText() {
        return LONGEST_TEXT;
    }

    /** A caller queues only a few texts at a time, so that a query never waits behind a whole batch. */
    @Override
    public EmbeddingContract.Embeddings embed(List<String> texts) {
        List<Response<Embedding>> responses = new ArrayList<>();
        for (List<String> few :
                texts.stream().gather(Gatherers.windowFixed(2 * CORES)).toList()) {
            few.stream().map(LocalModel::start).toList().forEach(response -> responses.add(response.await()));
        }
        return new EmbeddingContract.Embeddings(
                responses.stream()
                        .map(response -> new Floats(response.content().vector()))
                        .toList(),
                responses.stream()
                        .mapToLong(response ->
                                requireNonNull(response.tokenUsage()).inputTokenCount())
                        .sum());
    }

    private static Future<Response<Embedding>> start(String text) {
        Promise<Response<Embedding>> done = Promise.promise();
        THREADS.execute(() -> {
            try {
                embed(model(), text, done);
            } catch (OrtException | IOException | RuntimeException | LinkageError unloadable) {
                done.fail(ErrorCode.UNAVAILABLE.because("The local model cannot run on this machine: " + unloadable));
            }
        });
        return done.future();
    }

    private static void embed(MiniLm model, String text, Promise<Response<Embedding>> done) {
        try {
            done.complete(model.embed(text));
        } catch (RuntimeException unreadable) {
            done.fail(ErrorCode.INVALID_VALUE.because("The local model found nothing to read in the text."));
        }
    }

    private static synchronized MiniLm model() throws OrtException, IOException {
        if (loaded == null) {
            loaded = new MiniLm();
        }
        return loaded;
    }
}
