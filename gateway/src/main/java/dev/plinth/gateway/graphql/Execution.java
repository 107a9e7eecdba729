package dev.plinth.gateway.graphql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.RecordsContract.Rendered;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.auth.AuditTrail;
import dev.plinth.gateway.graphql.plan.GraphQlLimits;
import dev.plinth.gateway.graphql.plan.PlannedField;
import dev.plinth.gateway.graphql.plan.ResultShape;
import dev.plinth.gateway.http.Exchange;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * Runs the root fields of one operation in order, so that one request never holds more than one connection. A field
 * that is refused is null and has an error; the others go on.
 */
final class Execution {
    private static final byte[] NULL = "null".getBytes(UTF_8);
    private static final byte[] TRUE = "true".getBytes(UTF_8);

    private final Bus bus;
    private final GraphQlLimits limits;
    private final Exchange exchange;
    private final AnswerMemory memory;
    private final List<byte[]> response = new ArrayList<>();
    private final ArrayNode errors = Json.array();
    private String separator = "";
    private long size;

    /** @param exchange the request that brought the operation, or that opened its socket */
    Execution(Bus bus, GraphQlLimits limits, Exchange exchange) {
        this.exchange = exchange;
        this.bus = bus;
        this.limits = limits;
        this.memory = new AnswerMemory(limits.general().responseBytes());
    }

    /** Gives the parts of the response. */
    Future<List<byte[]>> run(List<PlannedField> steps) {
        return memory.during(_ -> execute(steps));
    }

    private Future<List<byte[]>> execute(List<PlannedField> steps) {
        Promise<List<byte[]>> done = Promise.promise();
        append("{\"data\":{");
        advance(steps.iterator(), done);
        return done.future();
    }

    /** Loops over the steps that finish at once, since there may be more of them than the stack has room for. */
    private void advance(Iterator<PlannedField> steps, Promise<List<byte[]>> done) {
        while (steps.hasNext()) {
            Future<?> appended = run(steps.next());
            if (!appended.isComplete()) {
                appended.onComplete(_ -> advance(steps, done));
                return;
            }
        }
        append(errors.isEmpty() ? "}}" : "},\"errors\":" + errors + "}");
        done.complete(response);
    }

    private Future<?> run(PlannedField step) {
        return fetch(step.source())
                .compose(json -> shaped(json, step.shape()))
                .otherwise(failure -> {
                    ObjectNode error = GraphQlErrors.error(PlinthException.from(failure));
                    errors.add(error.set("path", Json.array().add(step.key())));
                    return NULL;
                })
                .map(value -> {
                    // A key is a GraphQL name, which needs no escaping.
                    append(separator + '"' + step.key() + "\":");
                    append(value);
                    separator = ",";
                    return response;
                });
    }

    private Future<byte[]> fetch(PlannedField.Source source) {
        return switch (source) {
            case PlannedField.Known known -> Future.succeededFuture(known.json());
            case PlannedField.Listing listing ->
                bus.call(RecordsContract.LIST, listing.request()).map(Execution::page);
            case PlannedField.Aggregation aggregation ->
                bus.call(RecordsContract.AGGREGATE, aggregation.request()).map(Page::items);
            case PlannedField.Searching searching ->
                bus.call(SearchContract.SEARCH, searching.request()).map(SearchContract.Answer::json);
            case PlannedField.Lookup lookup ->
                bus.call(RecordsContract.GET, lookup.request())
                        .map(Rendered::json)
                        .recover(failure -> PlinthException.hasCode(failure, ErrorCode.NOT_FOUND)
                                ? Future.succeededFuture(NULL)
                                : Future.failedFuture(failure));
            case PlannedField.Watching _ ->
                Future.failedFuture(ErrorCode.INVALID_REQUEST.because(
                        "A subscription needs a WebSocket to /graphql, with the graphql-transport-ws protocol."));
            case PlannedField.Writing writing ->
                new AuditTrail(bus)
                        .mutate(exchange, writing.request())
                        .map(reply -> written(reply.outcomes().getFirst()));
        };
    }

    /** Only the shaped value stays charged to the response. */
    private Future<byte[]> shaped(byte[] json, ResultShape shape) {
        return new AnswerMemory(limits.general().responseBytes())
                .during(field -> {
                    field.charge(json.length);
                    return field.rendering(
                            () -> new ResultProjection(field, limits.responseBytes(), size).apply(json, shape));
                })
                .map(value -> {
                    memory.requireFits(size + value.length);
                    memory.charge(value.length);
                    return value;
                });
    }

    private void append(String text) {
        append(text.getBytes(UTF_8));
    }

    private void append(byte[] part) {
        response.add(part);
        size += part.length;
    }

    private static byte[] written(WriteReply.Outcome outcome) {
        return outcome.effect() == WriteReply.Effect.DELETED
                ? TRUE
                : requireNonNull(outcome.record()).json();
    }

    private static byte[] page(Page page) {
        ObjectNode meta = Json.object()
                .put("totalCount", page.total())
                .put("filterCount", page.filtered())
                .put("nextCursor", page.nextCursor());
        return ByteBufUtil.getBytes(Unpooled.wrappedBuffer(
                "{\"data\":".getBytes(UTF_8), page.items(), (",\"meta\":" + meta + "}").getBytes(UTF_8)));
    }
}
