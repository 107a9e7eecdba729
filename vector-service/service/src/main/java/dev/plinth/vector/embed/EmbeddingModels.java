package dev.plinth.vector.embed;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.core.settings.Settings;
import java.net.http.HttpClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Embeds texts of any length with the model of a name. It blocks, and any number of threads may use it. */
public final class EmbeddingModels {
    private static final Set<String> LOCAL_NAMES = Set.of(VectorOptions.Embed.LOCAL, "all-MiniLM-L6-v2");

    private final @Nullable EmbeddingProvider provider;
    private @Nullable HttpClient client;

    public EmbeddingModels(Settings settings) {
        this.provider = EmbeddingProvider.from(settings).orElse(null);
    }

    /** A provider may charge for each text, so only admins send it texts of their own choosing. */
    public EmbeddingContract.Embeddings embed(EmbeddingContract.Request request) {
        if (request.caller() instanceof Caller.Anonymous) {
            throw request.caller().mayNot("embed text");
        }
        if (provider != null && !LOCAL_NAMES.contains(request.model())) {
            request.caller().requireAdmin("use any model but \"local\"");
        }
        return embed(request.model(), request.texts());
    }

    EmbeddingContract.Embeddings embed(String name, List<String> texts) {
        TextModel model = model(name);
        List<List<String>> chunked = texts.stream()
                .map(text -> TextChunks.of(text, model.longestText()))
                .toList();
        if (chunked.contains(List.<String>of())) {
            throw ErrorCode.INVALID_VALUE.because("A text to embed must not be blank.");
        }
        EmbeddingContract.Embeddings pieces =
                model.embed(chunked.stream().flatMap(List::stream).toList());
        List<Floats> vectors = new ArrayList<>();
        int next = 0;
        for (List<String> chunks : chunked) {
            vectors.add(TextChunks.combine(chunks, pieces.vectors().subList(next, next + chunks.size())));
            next += chunks.size();
        }
        return new EmbeddingContract.Embeddings(vectors, pieces.tokens());
    }

    public synchronized void close() {
        if (client != null) {
            client.shutdownNow();
        }
    }

    private synchronized TextModel model(String name) {
        if (LOCAL_NAMES.contains(name)) {
            return new LocalModel();
        }
        if (provider == null) {
            throw ErrorCode.UNSUPPORTED.because("There is no model " + Json.excerpt(TextNode.valueOf(name))
                    + ". Use \"local\", or set EMBEDDING_URL to a provider that has it.");
        }
        if (client == null) {
            client =
                    HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
        }
        return new RemoteModel(provider, client, name);
    }
}
