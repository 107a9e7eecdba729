package dev.plinth.core.client;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.value.Digests;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.function.Function;

/**
 * Keeps a bundled module from crossing the bus with every call, as Redis does with its scripts. The caller sends long
 * code as its digest, and sends the code itself only when the receiver says that it lacks it. An instance is one
 * receiver's store. Any thread may use it.
 */
public final class ScriptCodes {
    private static final int LONGEST_SENT_WHOLE = 8 * 1024;

    /** No code can begin so, since it is a syntax error. */
    private static final String DIGEST = "\0sha256:";

    private static final String UNKNOWN = "unknownCode";

    /** By the identity of the code, which its holder keeps between calls. */
    private static final Cache<String, String> DIGESTS =
            Caffeine.newBuilder().weakKeys().build();

    private final Cache<String, String> known = Caffeine.newBuilder()
            .maximumWeight(HeapSize.shareOfHeap(0.04))
            .weigher((String _, String code) -> code.length())
            .expireAfterAccess(Duration.ofMinutes(10))
            .build();

    /** @param call sends a request with the given text as its code; it is made at most twice */
    public static <R> Future<R> send(String code, Function<String, Future<R>> call) {
        if (code.length() <= LONGEST_SENT_WHOLE) {
            return call.apply(code);
        }
        Trace trace = Trace.current();
        return call.apply(digest(code))
                .recover(failure -> failure instanceof PlinthException refusal
                                && refusal.details().has(UNKNOWN)
                        ? Trace.with(trace, () -> call.apply(code))
                        : Future.failedFuture(failure));
    }

    /** Gives the code that {@link #send} meant. Call it before the request has had any effect. */
    public String receive(String sent) {
        if (sent.startsWith(DIGEST)) {
            String code = known.getIfPresent(sent);
            if (code == null) {
                throw ErrorCode.NOT_FOUND
                        .because("This node does not have the script's code yet.")
                        .with(UNKNOWN, 1);
            }
            return code;
        }
        return sent.length() <= LONGEST_SENT_WHOLE ? sent : known.get(digest(sent), _ -> sent);
    }

    private static String digest(String code) {
        return DIGESTS.get(code, _ -> DIGEST + Digests.sha256(code));
    }
}
