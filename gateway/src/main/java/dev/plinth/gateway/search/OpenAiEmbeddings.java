package dev.plinth.gateway.search;

import static dev.plinth.gateway.http.Route.Audience.SIGNED_IN;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.contract.search.SearchErrors;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Expected;
import dev.plinth.core.json.Api.OtherKeys;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.gateway.body.RequestBody;
import dev.plinth.gateway.http.ErrorReplies;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code POST /v1/embeddings} in OpenAI's shapes, refusals included, so that its client libraries work. */
public record OpenAiEmbeddings(Bus bus) {
    private static final int MOST_TEXTS = 2_048;
    private static final int MOST_CHARACTERS = 500_000;

    private static final String TEXTS = "a string or an array of strings";

    @OtherKeys
    record EmbeddingRequest(
            @Default(VectorOptions.Embed.LOCAL) String model,

            @JsonProperty("encoding_format")
            @Choices({"float", "base64"})
            @Expected("float or base64")
            @Default("float")
            String encodingFormat,

            @Doc("Refused unless the model has this many.") @Range(min = 1) @Nullable
            Integer dimensions,

            @AnyOf({String.class, String[].class}) @Expected(TEXTS)
            JsonNode input) {}

    record EmbeddingList(String object, List<EmbeddingItem> data, String model, TokenUsage usage) {}

    record EmbeddingItem(
            String object,
            int index,
            @AnyOf({float[].class, String.class}) Object embedding) {}

    record TokenUsage(
            @JsonProperty("prompt_tokens") long promptTokens,
            @JsonProperty("total_tokens") long totalTokens) {}

    public void mount(Routes routes) {
        routes.post("/v1/embeddings", SIGNED_IN, "Embed text, as OpenAI's API does")
                .onlyReads()
                .body(RequestBody.of(EmbeddingRequest.class, SearchErrors.INSTANCE))
                .reply(200, EmbeddingList.class, "A vector for each text.")
                .errorReply(OpenAiEmbeddings::refusal)
                .handle(this::embed);
    }

    private Future<EmbeddingList> embed(Exchange exchange, EmbeddingRequest body) {
        return bus.call(
                        EmbeddingContract.EMBED,
                        new EmbeddingContract.Request(exchange.caller(), body.model(), texts(body.input())))
                .map(embeddings -> answer(body, embeddings));
    }

    private static List<String> texts(JsonNode input) {
        List<JsonNode> texts = input.isArray() ? input.valueStream().toList() : List.of(input);
        if (texts.isEmpty() || texts.size() > MOST_TEXTS) {
            throw SearchErrors.expected("input", "an array of 1 to " + MOST_TEXTS + " items", input);
        }
        if (!texts.stream().allMatch(JsonNode::isTextual)) {
            throw SearchErrors.expected("input", TEXTS, input);
        }
        if (texts.stream().mapToLong(text -> text.textValue().length()).sum() > MOST_CHARACTERS) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "\"input\" has more than " + MOST_CHARACTERS + " characters in all.");
        }
        return texts.stream().map(JsonNode::textValue).toList();
    }

    private static EmbeddingList answer(EmbeddingRequest body, EmbeddingContract.Embeddings embeddings) {
        int length = embeddings.vectors().getFirst().values().length;
        if (body.dimensions() != null && body.dimensions() != length) {
            throw SearchErrors.expected("dimensions", length + " for this model", IntNode.valueOf(body.dimensions()));
        }
        boolean packed = body.encodingFormat().equals("base64");
        List<EmbeddingItem> data = new ArrayList<>();
        for (Floats vector : embeddings.vectors()) {
            data.add(new EmbeddingItem("embedding", data.size(), packed ? vector.pack() : vector.values()));
        }
        return new EmbeddingList("list", data, body.model(), new TokenUsage(embeddings.tokens(), embeddings.tokens()));
    }

    /** It has Plinth's own keys too. */
    private static Reply refusal(Exchange exchange, PlinthException refusal) {
        ObjectNode body = ErrorReplies.body(exchange.context().request(), refusal);
        body.putObject("error")
                .put("message", refusal.getMessage())
                .put("type", refusal.status() < 500 ? "invalid_request_error" : "server_error")
                .put("param", refusal.details().path("field").textValue())
                .put("code", refusal.code().name());
        return ErrorReplies.reply(refusal, body);
    }
}
