package dev.plinth.vector.embed;

import static java.util.Objects.requireNonNull;

import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.onnx.allminilml6v2q.AllMiniLmL6V2QuantizedEmbeddingModel;
import dev.langchain4j.model.output.Response;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.error.ErrorCode;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** all-MiniLM-L6-v2, quantised, which comes with Plinth and needs no network. It is loaded by its first text. */
final class LocalModel implements Model {
    /** About the 128 tokens that its tokenizer keeps of a text. */
    private static final int LONGEST_TEXT = 600;

    /** Native work would pin a virtual thread's carrier. With two, a query never waits behind background work alone. */
    private static final ExecutorService THREADS = Executors.newFixedThreadPool(
            2, Thread.ofPlatform().name("embedding-", 0).daemon().factory());

    private static @Nullable EmbeddingModel loaded;

    @Override
    public int longestText() {
        return LONGEST_TEXT;
    }

    @Override
    public EmbeddingContract.Embeddings embed(List<String> texts) {
        List<Floats> vectors = new ArrayList<>();
        long tokens = 0;
        for (String text : texts) {
            Promise<Response<Embedding>> done = Promise.promise();
            THREADS.execute(() -> embed(text, done));
            Response<Embedding> response = done.future().await();
            vectors.add(new Floats(response.content().vector()));
            tokens += requireNonNull(response.tokenUsage()).inputTokenCount();
        }
        return new EmbeddingContract.Embeddings(vectors, tokens);
    }

    private static void embed(String text, Promise<Response<Embedding>> done) {
        try {
            done.complete(model().embed(text));
        } catch (OrtException | LinkageError unloadable) {
            done.fail(ErrorCode.UNAVAILABLE.because("The local model cannot run on this machine: " + unloadable));
        } catch (RuntimeException unreadable) {
            done.fail(ErrorCode.INVALID_VALUE.because("The local model found nothing to read in the text."));
        }
    }

    /** Left alone, the tokenizer would ask a cloud's metadata address where it runs, and report that. */
    private static synchronized EmbeddingModel model() throws OrtException {
        if (loaded == null) {
            System.setProperty("ai.djl.offline", "true");
            System.setProperty("OPT_OUT_TRACKING", "true");
            OrtEnvironment.getEnvironment().setTelemetry(false);
            loaded = new AllMiniLmL6V2QuantizedEmbeddingModel(Runnable::run);
        }
        return loaded;
    }
}
