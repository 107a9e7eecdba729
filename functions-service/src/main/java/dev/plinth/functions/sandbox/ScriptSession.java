package dev.plinth.functions.sandbox;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.memory.HeapSize;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Runs one task in a process: it answers the script's calls until the task ends or its time is up. Blocks. */
final class ScriptSession {
    /** A process goes on to further contexts for this long before it tells of its progress. */
    private static final Duration PROGRESS_INTERVAL = Duration.ofMillis(50);

    private static final Duration LONGEST_RESPONSE = Duration.ofHours(1);
    private static final int MOST_BYTES_GIVEN = 32 * 1024 * 1024;
    private static final int MOST_REFUSALS_KEPT = 1_000;

    private final ScriptTask task;
    private final ScriptProcess process;
    private final AnswerMemory memory = AnswerMemory.forPart();
    private final HeapGate.Pass heap;
    private final SessionInbox inbox;
    private final ScriptProcess.Opened opened;
    private final SessionResources resources;
    private final Map<Integer, PlinthException> refusals = new ConcurrentHashMap<>();
    private int refusalCount;
    private boolean streaming;
    private boolean ended;

    private record Call(int index, String name, ArrayNode values) {}

    private record Head(int status, List<List<String>> headers) {}

    private record Result(
            @Nullable ArrayNode results,
            @Nullable Head response,
            @Nullable ScriptFailure failure) {}

    /**
     * Sends the task, which {@link #await} must then follow.
     *
     * @param patience how long a script's stream may be silent
     */
    ScriptSession(Vertx vertx, Duration patience, ScriptProcess process, ScriptTask task, byte[] start)
            throws InterruptedException {
        this.task = task;
        this.process = process;
        requireReceivable(Math.max(start.length, task.body().length));
        this.heap = process.gate().new Pass();
        heap.give((long) start.length + task.body().length, SessionInbox.LONGEST_WAIT);
        Duration slack = task.contexts().size() > 1 ? PROGRESS_INTERVAL : Duration.ZERO;
        this.inbox = new SessionInbox(memory, task.script().timeout().plus(slack), process::busyNanos);
        this.opened = process.open(task, inbox, start);
        this.resources =
                new SessionResources(vertx, patience, memory, task, process.writer(), opened.session(), this::explain);
        inbox.onChunk(resources::receiveChunk);
    }

    /** Gives one result for each context, or none if a route has responded. */
    ArrayNode await() throws InterruptedException {
        try {
            awaitWritten(opened.written());
            Result result = converse();
            if (result.failure() != null) {
                throw explain(result.failure());
            }
            return result.results() == null ? Json.MAPPER.createArrayNode() : result.results();
        } finally {
            heap.close();
            process.close(opened.session(), ended);
            resources.close();
            memory.close();
        }
    }

    private Result converse() throws InterruptedException {
        while (true) {
            switch (inbox.next()) {
                case null -> throw outOfTime();
                case SessionInbox.Lost(String how) ->
                    throw inbox.deadline().hasPassed()
                            ? outOfTime()
                            : task.host().stopped(how);
                case SessionInbox.Refused(PlinthException refusal) -> throw refusal;
                case SessionInbox.Answered answered -> answer(answered);
                case SessionInbox.ResponseEnded _ -> {
                    streaming = false;
                    inbox.allow(task.script().timeout());
                }
                case SessionInbox.Received(Frame frame) when frame.kind() == Frame.Kind.CALL -> carryOut(frame);
                case SessionInbox.Received(Frame frame) when frame.kind() == Frame.Kind.HEAD -> beginResponse(frame);
                case SessionInbox.Received(Frame frame) -> {
                    ended = frame.kind() == Frame.Kind.RESULT;
                    Result result = parse(frame, Result.class);
                    Head head = result.response();
                    if (head != null) {
                        task.host().respond(new ScriptResponse(head.status(), head.headers(), frame.bytes(), null));
                    }
                    return result;
                }
            }
        }
    }

    private void carryOut(Frame frame) throws InterruptedException {
        if (inbox.deadline().hasPassed()) {
            throw outOfTime();
        }
        Call call = parse(frame, Call.class);
        long held = HeapSize.ofParsed(frame.json());
        Future<HostAnswer> answer =
                begin(new HostCall(task.first() + call.index(), call.name(), call.values(), frame.bytes()));
        if (answer.isComplete()) {
            answer(new SessionInbox.Answered(frame, held, answer));
        } else {
            answer.onComplete(outcome -> inbox.add(new SessionInbox.Answered(frame, held, outcome)));
        }
    }

    private Future<HostAnswer> begin(HostCall call) {
        try {
            return switch (call.name()) {
                case "$stream.read" -> resources.read(call.arguments().path(0).asInt());
                case "$stream.cancel" -> {
                    resources.cancel(call.arguments().path(0).asInt());
                    yield HostAnswer.NOTHING;
                }
                default -> task.host().call(resources, call);
            };
        } catch (PlinthException refusal) {
            return Future.failedFuture(refusal);
        }
    }

    /** The call has been carried out, so if its answer finds no room, the script ends and is not told of a refusal. */
    private void answer(SessionInbox.Answered answered) throws InterruptedException {
        inbox.release(answered.call());
        memory.release(answered.held());
        AsyncResult<HostAnswer> outcome = answered.answer();
        ObjectNode json = outcome.succeeded()
                ? Json.object().set("value", outcome.result().value())
                : refusal(PlinthException.from(outcome.cause()));
        byte[] bytes = outcome.succeeded() ? outcome.result().bytes() : Frame.NONE;
        try (AnswerMemory sent = AnswerMemory.forPart()) {
            sent.charge(HeapSize.of(json) + bytes.length);
            byte[] rendered = sent.render(out -> Json.MAPPER.writeValue(out, json), this::requireReceivable);
            // A stream's chunks pass through, and are not kept.
            long kept = (long) rendered.length + (bytes.length > Chunk.SIZE ? bytes.length : 0);
            inbox.extend(heap.give(kept, SessionInbox.LONGEST_WAIT));
            awaitWritten(process.writer()
                    .send(new Frame(
                            Frame.Kind.ANSWER, opened.session(), answered.call().ref(), rendered, bytes)));
        }
    }

    private ObjectNode refusal(PlinthException refusal) {
        int number = refusalCount++;
        refusals.put(number, refusal);
        refusals.remove(number - MOST_REFUSALS_KEPT);
        ObjectNode answer = Json.object();
        answer.putObject("refusal")
                .put("number", number)
                .put("status", refusal.status())
                .put("code", refusal.code().name())
                .put("message", refusal.getMessage())
                .set("details", refusal.details());
        return answer;
    }

    private void beginResponse(Frame frame) {
        Head head = parse(frame, Head.class);
        streaming = true;
        inbox.allow(LONGEST_RESPONSE);
        task.host()
                .respond(new ScriptResponse(
                        head.status(),
                        head.headers(),
                        frame.bytes(),
                        resources.open(frame.ref(), () -> inbox.add(new SessionInbox.ResponseEnded()))));
    }

    private void awaitWritten(CompletableFuture<Void> written) throws InterruptedException {
        while (!written.isDone()) {
            try {
                written.get(inbox.deadline().remaining().toNanos(), TimeUnit.NANOSECONDS);
            } catch (TimeoutException | ExecutionException late) {
                if (inbox.deadline().hasPassed()) {
                    throw outOfTime();
                }
            }
        }
    }

    private <T> T parse(Frame frame, Class<T> type) {
        try {
            return memory.parse(frame.json(), type);
        } catch (UncheckedIOException unreadable) {
            throw task.host().stopped("gave a value that is nested too deeply, or a number that is too long");
        }
    }

    private void requireReceivable(long bytes) {
        if (bytes > MOST_BYTES_GIVEN) {
            throw task.host().stopped("was given more than 32 MB at once");
        }
    }

    private PlinthException explain(ScriptFailure failure) {
        return task.host().thrown(failure, failure.refusal() == null ? null : refusals.get(failure.refusal()));
    }

    private PlinthException outOfTime() {
        return task.host()
                .stopped(
                        streaming
                                ? "streamed its response for more than an hour"
                                : "ran for more than its "
                                        + task.script().timeout().toMillis() + " ms");
    }
}
