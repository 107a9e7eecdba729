package dev.plinth.functions.sandbox;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.memory.HeapSize;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Runs one task in a process: it exchanges messages with it until the task ends or its time is up. Blocks. */
public final class ScriptSession {
    private static final AtomicLong IDS = new AtomicLong();

    /** A process goes on to further contexts for this long before it tells of its progress. */
    private static final Duration PROGRESS_INTERVAL = Duration.ofMillis(50);

    private static final Duration TIME_TO_DROP = Duration.ofSeconds(1);
    private static final int MOST_BYTES_TOGETHER = 2 * 1024 * 1024;
    private static final int MOST_BYTES_GIVEN = 32 * 1024 * 1024;

    private final long id = IDS.incrementAndGet();
    private final ScriptProcess process;
    private final ScriptTask task;
    private final List<PlinthException> refusals = new ArrayList<>();
    private long deadline;

    /** Holds what the process last reported. */
    private AnswerMemory reported = AnswerMemory.forPart();

    private record Start(
            long id,
            String code,
            String prelude,
            Set<String> functions,
            List<ObjectNode> contexts,
            boolean reportsEdits) {}

    private record Resume(long id, List<ObjectNode> answers) {}

    private record Drop(long id) {}

    private record Call(int index, String name, ArrayNode given) {}

    private record Failure(
            @Nullable Integer refusal,
            @Nullable Integer status,
            @Nullable Integer line,
            String message) {}

    private record Report(
            List<Call> calls,
            @Nullable ArrayNode results,
            @Nullable Failure failure) {}

    public ScriptSession(ScriptProcess process, ScriptTask task) {
        this.process = process;
        this.task = task;
    }

    /** Gives one result for each context. */
    public ArrayNode run() {
        int size = task.contexts().size();
        byte[] start = Json.bytes(new Start(
                id, task.script().code(), task.prelude(), task.functions(), task.contexts(), task.reportsEdits()));
        if (size > 1 && start.length > MOST_BYTES_TOGETHER) {
            return new ScriptSession(process, task.part(0, size / 2))
                    .run()
                    .addAll(new ScriptSession(process, task.part(size / 2, size)).run());
        }
        Report report = converse(start);
        if (report.failure() != null) {
            throw explain(report.failure());
        }
        if (report.results() == null) {
            throw failed("waits for a promise that nothing will settle");
        }
        return report.results();
    }

    /** Calls that a script did not wait for are still carried out. */
    private Report converse(byte[] start) {
        renewDeadline();
        try {
            Report report = exchange(start);
            while (!report.calls().isEmpty()) {
                report = resume(report.calls());
            }
            return report;
        } catch (RuntimeException ended) {
            drop();
            throw ended;
        } finally {
            reported.close();
        }
    }

    /** The answers to all the calls of one report are held together, and the script ends if they find no room. */
    private Report resume(List<Call> calls) {
        try (AnswerMemory memory = AnswerMemory.forPart()) {
            Resume resume = new Resume(
                    id, calls.stream().map(call -> answer(call, memory)).toList());
            return exchange(memory.render(out -> Json.MAPPER.writeValue(out, resume), this::requireReceivable));
        }
    }

    private void requireReceivable(long bytes) {
        if (bytes > MOST_BYTES_GIVEN) {
            throw failed("was given more than 32 MB at once");
        }
    }

    private Report exchange(byte[] message) {
        requireReceivable(message.length);
        try {
            byte[] report = process.exchange(Frames.Kind.TURN, message, timeLeft());
            reported.close();
            reported = AnswerMemory.forPart();
            reported.charge(report.length);
            return reported.parse(report, Report.class);
        } catch (TimeoutException late) {
            throw outOfTime();
        } catch (ScriptProcess.Lost lost) {
            throw failed(requireNonNull(lost.getMessage()));
        } catch (UncheckedIOException unreadable) {
            throw failed("gave a value that is nested too deeply, or a number that is too long");
        }
    }

    private ObjectNode answer(Call call, AnswerMemory memory) {
        timeLeft();
        memory.requireHalfFree();
        ObjectNode answer = Json.object();
        if (call.name().equals("$progress")) {
            renewDeadline();
            return answer;
        }
        JsonNode value;
        try {
            value = task.host().call(call.index(), call.name(), call.given());
        } catch (PlinthException refusal) {
            answer.putObject("refusal")
                    .put("number", refusals.size())
                    .put("status", refusal.status())
                    .put("code", refusal.code().name())
                    .put("message", refusal.getMessage())
                    .set("details", refusal.details());
            refusals.add(refusal);
            return answer;
        }
        // The call has been carried out, so the script must not be told that it was refused.
        memory.charge(HeapSize.of(value));
        return answer.set("value", value);
    }

    private void drop() {
        try {
            if (process.isUsable()) {
                process.exchange(Frames.Kind.TURN, Json.bytes(new Drop(id)), TIME_TO_DROP);
            }
        } catch (ScriptProcess.Lost | TimeoutException failure) {
            process.kill();
        }
    }

    private void renewDeadline() {
        Duration slack = task.contexts().size() > 1 ? PROGRESS_INTERVAL : Duration.ZERO;
        deadline = System.nanoTime() + task.script().timeout().plus(slack).toNanos();
    }

    private Duration timeLeft() {
        long left = deadline - System.nanoTime();
        if (left <= 0) {
            throw outOfTime();
        }
        return Duration.ofNanos(left);
    }

    private PlinthException explain(Failure failure) {
        if (failure.refusal() != null) {
            return refusals.get(failure.refusal());
        }
        if (failure.status() != null) {
            return PlinthException.refusedByScript(failure.status(), failure.message());
        }
        return failure.line() == null
                ? failed("failed: " + failure.message())
                : failed("failed at line " + failure.line() + ": " + failure.message())
                        .with("line", failure.line());
    }

    private PlinthException outOfTime() {
        return failed("ran for more than its " + task.script().timeout().toMillis() + " ms");
    }

    private PlinthException failed(String how) {
        return ErrorCode.SCRIPT_FAILED.because(
                "The " + task.script().name() + " " + how + (how.endsWith(".") ? "" : "."));
    }
}
