package dev.plinth.gateway.search;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.gateway.http.ErrorReplies;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.List;
import java.util.Set;

/** {@code POST /v1/embeddings} in OpenAI's shapes, refusals included, so that its client libraries work. */
record OpenAiEmbeddings(Bus bus) implements Routes.Action {
    private static final int MOST_TEXTS = 2_048;
    private static final int MOST_CHARACTERS = 500_000;

    @Override
    public Future<Reply> handle(Exchange exchange) {
        return Future.succeededFuture(exchange)
                .compose(this::embed)
                .otherwise(failure -> refusal(exchange, PlinthException.from(failure)));
    }

    @Override
    public Future<Reply> refuse(Exchange exchange, PlinthException refusal) {
        return Future.succeededFuture(refusal(exchange, refusal));
    }

    private Future<Reply> embed(Exchange exchange) {
        BodyKeys body = new BodyKeys(exchange.body().object());
        String model = requireNonNullElse(body.text("model"), VectorOptions.Embed.LOCAL);
        String format = requireNonNullElse(body.text("encoding_format"), "float");
        if (!Set.of("float", "base64").contains(format)) {
            throw body.expected("encoding_format", "float or base64");
        }
        Integer dimensions = body.integer("dimensions", 1, Integer.MAX_VALUE);
        return bus.call(EmbeddingContract.EMBED, new EmbeddingContract.Request(exchange.caller(), model, texts(body)))
                .map(embeddings -> {
                    int length = embeddings.vectors().getFirst().values().length;
                    if (dimensions != null && dimensions != length) {
                        throw body.expected("dimensions", length + " for this model");
                    }
                    return Reply.ok(answer(model, embeddings, format.equals("base64")));
                });
    }

    private static List<String> texts(BodyKeys body) {
        JsonNode input = body.json().path("input");
        List<JsonNode> texts = input.isArray() ? body.items("input", MOST_TEXTS) : List.of(input);
        if (!texts.stream().allMatch(JsonNode::isTextual)) {
            throw body.expected("input", "a string or an array of strings");
        }
        if (texts.stream().mapToLong(text -> text.textValue().length()).sum() > MOST_CHARACTERS) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "\"input\" has more than " + MOST_CHARACTERS + " characters in all.");
        }
        return texts.stream().map(JsonNode::textValue).toList();
    }

    private static ObjectNode answer(String model, EmbeddingContract.Embeddings embeddings, boolean packed) {
        ObjectNode answer = Json.object().put("object", "list");
        ArrayNode data = answer.putArray("data");
        for (Floats vector : embeddings.vectors()) {
            int index = data.size();
            data.addObject()
                    .put("object", "embedding")
                    .put("index", index)
                    .putPOJO("embedding", packed ? vector.pack() : vector.values());
        }
        answer.put("model", model)
                .putObject("usage")
                .put("prompt_tokens", embeddings.tokens())
                .put("total_tokens", embeddings.tokens());
        return answer;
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
