package dev.plinth.functions.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.capacity.FairQueue;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.http.HttpSyntax;
import dev.plinth.core.json.Json;
import dev.plinth.core.stream.Streams;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.functions.outbound.OutboundClient;
import dev.plinth.functions.outbound.OutboundRequest;
import dev.plinth.functions.outbound.OutboundResponse;
import dev.plinth.functions.outbound.OutboundStream;
import dev.plinth.functions.sandbox.HostAnswer;
import dev.plinth.functions.sandbox.HostCall;
import dev.plinth.functions.sandbox.SessionResources;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** A script's only way to the network: the global {@code fetch}, whose body is streamed, and {@code ctx.fetch}. */
final class Fetch implements ContextPart {
    private static final int LARGEST_WHOLE_RESPONSE = 8 * 1024 * 1024;

    /** Of one run. Its further requests wait their turn, until these have been answered. */
    private static final int MOST_AT_ONCE = 16;

    /** A request is given up when its run ends, which is always sooner. */
    private static final Duration LONGEST_WAIT = Duration.ofDays(1);

    private final OutboundClient client;

    /** @param byId those that the script can abort */
    private record Requests(FairQueue places, Map<Integer, Cancellation> byId) {}

    Fetch(OutboundClient client) {
        this.client = client;
    }

    @Override
    public Future<HostAnswer> answer(ScriptRun run, HostCall call) {
        run.host().leavingProcess();
        Requests requests = run.state(
                Requests.class, () -> new Requests(new FairQueue(MOST_AT_ONCE, 0), new ConcurrentHashMap<>()));
        JsonNode asked = call.arguments().path(0);
        if (call.name().equals("$fetch.abort")) {
            Optional.ofNullable(requests.byId().get(asked.asInt())).ifPresent(Cancellation::cancel);
            return HostAnswer.NOTHING;
        }
        OutboundRequest request = request(asked, call.bytes());
        SessionResources session = run.session();
        int id = asked.path("id").asInt();
        Cancellation over = new Cancellation();
        Runnable abort = over::cancel;
        requests.byId().put(id, over);
        over.onCancel(() -> {
            requests.byId().remove(id, over);
            session.ended().forget(abort);
        });
        session.ended().onCancel(abort);
        return Future.fromCompletionStage(requests.places().enter(Trace.SERVER))
                .compose(place -> client.open(request, session.memory(), over)
                        .compose(response -> call.name().equals("$fetch.whole")
                                ? whole(response, session.memory())
                                : streamed(request, response, session))
                        .andThen(_ -> place.close()));
    }

    private static OutboundRequest request(JsonNode asked, byte[] body) {
        Map<String, String> headers = new LinkedHashMap<>();
        asked.path("headers").forEachEntry((name, value) -> headers.put(name, value.asText()));
        OutboundRequest.Redirects redirects = switch (asked.path("redirect").asText()) {
            case "manual" -> OutboundRequest.Redirects.RETURN;
            case "error" -> OutboundRequest.Redirects.REFUSE;
            default -> OutboundRequest.Redirects.FOLLOW;
        };
        return new OutboundRequest(
                asked.path("method").asText(),
                HttpSyntax.url(asked.path("url").asText()),
                headers,
                body,
                LONGEST_WAIT,
                redirects);
    }

    private static Future<HostAnswer> streamed(
            OutboundRequest request, OutboundStream response, SessionResources session) {
        ObjectNode head = head(response)
                .put("statusText", response.statusText())
                .put("redirected", !response.url().equals(request.url()))
                .put("body", session.offer(response));
        ArrayNode headers = head.putArray("headers");
        response.headers().forEach((name, value) -> headers.addArray().add(name).add(value));
        return HostAnswer.of(head);
    }

    private static Future<HostAnswer> whole(OutboundStream response, AnswerMemory memory) {
        Buffer body = Buffer.buffer();
        return Streams.drain(response, chunk -> {
                    if (body.length() + chunk.bytes().length > LARGEST_WHOLE_RESPONSE) {
                        throw ErrorCode.LIMIT_EXCEEDED.because("The answer of "
                                + response.url().getHost() + " is longer than the 8 MB that ctx.fetch takes.");
                    }
                    memory.charge(chunk.bytes().length);
                    body.appendBytes(chunk.bytes());
                    return Future.succeededFuture();
                })
                .andThen(_ -> memory.release(body.length()))
                .map(_ -> new HostAnswer(
                        head(response).set("headers", Json.tree(OutboundResponse.joined(response.headers()))),
                        body.getBytes()));
    }

    private static ObjectNode head(OutboundStream response) {
        return Json.object().put("url", response.url().toString()).put("status", response.status());
    }
}
