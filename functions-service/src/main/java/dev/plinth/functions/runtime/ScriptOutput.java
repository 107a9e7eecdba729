package dev.plinth.functions.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.functions.log.ScriptLog;
import dev.plinth.functions.sandbox.HostAnswer;
import dev.plinth.functions.sandbox.HostCall;
import dev.plinth.functions.sandbox.ProcessPool;
import dev.plinth.functions.sandbox.ScriptFailure;
import dev.plinth.functions.script.Invocation.HostFunction;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Takes what scripts print or throw to their log, and decides how much of a failure its caller is shown. */
final class ScriptOutput implements ContextPart, ProcessPool.Output {
    private static final int LONGEST_LINE = 4_000;
    private static final int LONGEST_MESSAGE = 2_000;

    /** As in {@code failures.ts}. A text of this length may end in the middle of a secret. */
    private static final int CUT_BY_SANDBOX = 100_000;

    private final ScriptLog log;
    private final UnaryOperator<String> mask;

    ScriptOutput(ScriptLog log, UnaryOperator<String> mask) {
        this.log = log;
        this.mask = mask;
    }

    /** {@code ctx.log} and {@code console}. */
    @Override
    public Future<HostAnswer> answer(ScriptRun run, HostCall call) {
        String text = shown(call.arguments().path(0).asText(), LONGEST_LINE);
        write(run.invocation().script(), text, call.arguments().path(1).asText().equals("error"));
        HostFunction listener = run.invocation().functions().get("log");
        if (listener != null) {
            listener.call(Json.MAPPER.createArrayNode().add(text));
        }
        return HostAnswer.NOTHING;
    }

    @Override
    public void line(Script script, String text, boolean isError) {
        write(script, shown(text, LONGEST_LINE), isError);
    }

    @Override
    public void unhandled(Script script, ScriptFailure failure) {
        log.error(script, describe(script, "left an error unhandled", failure));
    }

    /** Refuses code that could not be loaded. */
    PlinthException mistake(ScriptFailure failure, String code) {
        Integer line = failure.line();
        boolean inCode = line != null && failure.file() == null;
        long shownLine = line == null
                ? 1
                : inCode ? Math.clamp(line, 1, Math.max(1, code.lines().count())) : line;
        PlinthException refusal = ErrorCode.INVALID_VALUE
                .because(sentence("\"code\" has a mistake" + (inCode ? " at line " + shownLine : failure.place()) + ": "
                        + shown(failure.message(), LONGEST_MESSAGE)))
                .with("field", "code")
                .with("line", shownLine);
        return failure.file() == null ? refusal : refusal.with("file", failure.file());
    }

    /**
     * @param refusal the server's own, if that is what the script did not catch
     * @param toAdmin whether the caller may see what a script threw, which can hold anything that the script has read
     */
    PlinthException thrown(
            Script script,
            ScriptFailure failure,
            @Nullable PlinthException refusal,
            boolean toAdmin,
            @Nullable Trace trace) {
        if (failure.status() != null) {
            return PlinthException.refusedByScript(failure.status(), shown(failure.message(), LONGEST_MESSAGE));
        }
        String message = describe(script, "failed", failure);
        // A conflict is tried again, and another script's ctx.fail is an answer, not a fault.
        if (refusal == null || (refusal.code() != ErrorCode.CONTENDED && refusal.code() != ErrorCode.SCRIPT_REFUSED)) {
            logFailure(script, message, trace);
        }
        if (refusal != null && (toAdmin || refusal.code() != ErrorCode.SCRIPT_FAILED)) {
            return masked(refusal);
        }
        if (!toAdmin) {
            return ErrorCode.SCRIPT_FAILED.because("The " + script.name()
                    + " failed. An admin can find the reason in its log, by the id of this request.");
        }
        PlinthException failed = ErrorCode.SCRIPT_FAILED.because(message);
        failed = failure.line() == null ? failed : failed.with("line", failure.line());
        return failure.file() == null ? failed : failed.with("file", failure.file());
    }

    /** For a limit, whose words are Plinth's own and may be shown to anyone. */
    PlinthException stopped(Script script, String how, @Nullable Trace trace) {
        String message = sentence("The " + script.name() + " " + how);
        logFailure(script, message, trace);
        return ErrorCode.SCRIPT_FAILED.because(message);
    }

    private void logFailure(Script script, String message, @Nullable Trace trace) {
        log.error(script, trace == null ? message : message + " (Request " + trace.requestId() + ")");
    }

    private void write(Script script, String text, boolean isError) {
        if (isError) {
            log.error(script, text);
        } else {
            log.info(script, text);
        }
    }

    private String describe(Script script, String verb, ScriptFailure failure) {
        return sentence("The " + script.name() + " " + verb + failure.place() + ": "
                + shown(failure.message(), LONGEST_MESSAGE));
    }

    /** Every text that a script made passes here before it is logged or shown. */
    private String shown(String whole, int longest) {
        String text = mask.apply(whole.length() < CUT_BY_SANDBOX ? whole : whole + "…");
        if (text.length() <= longest) {
            return text;
        }
        return text.substring(0, Character.isHighSurrogate(text.charAt(longest - 1)) ? longest - 1 : longest);
    }

    /** A refusal may quote what the script gave, such as an id or an address. */
    PlinthException masked(PlinthException refusal) {
        return new PlinthException(
                refusal.code(), mask.apply(refusal.getMessage()), (ObjectNode) masked(refusal.details()));
    }

    private JsonNode masked(JsonNode detail) {
        return switch (detail) {
            case TextNode text -> TextNode.valueOf(mask.apply(text.textValue()));
            case ArrayNode items ->
                Json.array().addAll(items.valueStream().map(this::masked).toList());
            case ObjectNode object -> {
                ObjectNode copy = Json.object();
                object.forEachEntry((key, value) -> copy.set(key, masked(value)));
                yield copy;
            }
            default -> detail;
        };
    }

    private static String sentence(String text) {
        return text.endsWith(".") ? text : text + ".";
    }
}
