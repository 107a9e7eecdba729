package dev.plinth.functions.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.time.Deadline;
import dev.plinth.functions.script.Script;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A child process that has loaded one function, and runs any number of its sessions at once. It is killed when one
 * computation holds it for longer than the function's time limit.
 */
final class ScriptProcess {
    private static final Logger log = LoggerFactory.getLogger(ScriptProcess.class);
    private static final Duration LOAD_TIME = Duration.ofSeconds(20);

    /** On a busy machine, a sound process can be silent for longer than a short time limit. */
    private static final Duration LEAST_PATIENCE = Duration.ofSeconds(1);

    private static final int KEPT_OF_ERRORS = 4_096;
    private static final List<String> OUT_OF_MEMORY = List.of("out of memory", "invalid size", "memory allocation of");

    private final SandboxCommand command;
    private final ProcessPool.Output output;
    private final FrameWriter writer = new FrameWriter();
    private final Responsiveness responsiveness = new Responsiveness();
    private final Map<Integer, SessionInbox> sessions = new ConcurrentHashMap<>();
    private final HeapGate gate;
    private final CompletableFuture<Loaded> loaded = new CompletableFuture<>();
    private volatile Script script;
    private volatile @Nullable Process process;

    /** Why it has ended, to follow the script's name in a message. */
    private volatile @Nullable String end;

    private byte[] environment = Frame.NONE;
    private volatile boolean retired;
    private int lastSession;

    private record Loaded(
            @Nullable ScriptFailure failure, @Nullable Boolean isModule) {}

    private record Logged(
            @Nullable String text,
            @Nullable String level,
            @Nullable ScriptFailure failure) {}

    /** It starts in the background. */
    ScriptProcess(SandboxCommand command, Script script, ProcessPool.Output output) {
        this.command = command;
        this.script = script;
        this.output = output;
        this.gate = new HeapGate(command.heapMegabytes());
        var _ = writer.send(
                new Frame(Frame.Kind.LOAD, 0, 0, Frame.NONE, script.code().getBytes(UTF_8)));
        Thread.ofPlatform().daemon().name("script reader").start(this::run);
    }

    /**
     * Blocks until the function can be called, so that starting takes nothing from a script's time.
     *
     * @return why its code could not be loaded, if so
     */
    Optional<ScriptFailure> awaitLoaded() {
        try {
            return Optional.ofNullable(loaded.join().failure());
        } catch (CompletionException failure) {
            throw PlinthException.from(requireNonNull(failure.getCause()));
        }
    }

    synchronized Opened open(ScriptTask task, SessionInbox inbox, byte[] start) {
        script = task.script();
        if (!Arrays.equals(environment, task.environment())) {
            var _ = writer.send(new Frame(Frame.Kind.ENVIRONMENT, 0, 0, task.environment(), Frame.NONE));
        }
        environment = task.environment();
        int id = ++lastSession;
        if (id > Integer.MAX_VALUE / 2) {
            retired = true;
        }
        sessions.put(id, inbox);
        String reason = end;
        if (reason != null) {
            inbox.lose(reason);
        }
        return new Opened(id, writer.send(new Frame(Frame.Kind.START, id, 0, start, task.body())));
    }

    record Opened(int session, CompletableFuture<Void> written) {}

    HeapGate gate() {
        return gate;
    }

    long busyNanos() {
        return responsiveness.busyNanos();
    }

    FrameWriter writer() {
        return writer;
    }

    /** @param ended whether the process knows that the session is over */
    void close(int session, boolean ended) {
        sessions.remove(session);
        if (ended) {
            return;
        }
        writer.signal(Frame.Kind.ABORT, session, 0);
        // A module may have kept a promise of that session, which will now never settle, for its later calls.
        if (Boolean.TRUE.equals(loaded.join().isModule())) {
            retired = true;
        }
        if (sessions.isEmpty() && responsiveness.isBusy()) {
            kill("was cut short: another of its calls ran for too long");
        }
    }

    boolean isUsable() {
        return end == null;
    }

    /** Whether it only finishes the calls that it has. */
    boolean isRetired() {
        return retired;
    }

    /** Whether a new call might wait for it. */
    boolean isBusy() {
        return responsiveness.isBusy() || gate.isFull();
    }

    void kill(String reason) {
        synchronized (this) {
            end = end == null ? reason : end;
        }
        Process started = process;
        if (started != null) {
            // Unlike the process itself, its handle leaves the pipes open for the reader to read to their end.
            started.toHandle().destroyForcibly();
        }
    }

    private void run() {
        String reason = "was cut short: its process ended";
        try {
            Process started = command.start();
            process = started;
            Thread.ofPlatform().daemon().name("script writer").start(() -> writer.writeTo(started.getOutputStream()));
            Thread.ofVirtual().name("script supervisor").start(this::supervise);
            String lastWords = readToEnd(started);
            if (OUT_OF_MEMORY.stream().anyMatch(lastWords::contains)) {
                reason = "needed more than " + command.heapMegabytes() + " MB of memory (SCRIPT_MEMORY)";
            } else if (!loaded.isDone() && isUsable() && !lastWords.isEmpty()) {
                throw new IOException(lastWords);
            }
        } catch (IOException failure) {
            log.error("A script process could not be started: {}", failure.toString());
            loaded.completeExceptionally(
                    ErrorCode.UNAVAILABLE.because("Scripts cannot run now; the server's log has the reason."));
        } catch (RuntimeException failure) {
            loaded.completeExceptionally(PlinthException.from(failure));
        } finally {
            kill(reason);
            String why = requireNonNull(end);
            loaded.complete(new Loaded(new ScriptFailure("It " + why, null, null, null, null), null));
            sessions.values().forEach(inbox -> inbox.lose(why));
            writer.close();
        }
    }

    /** Gives what the process wrote as errors. */
    private String readToEnd(Process started) {
        try (DataInputStream in = new DataInputStream(started.getInputStream())) {
            while (isUsable()) {
                receive(Frame.Header.read(in), in);
            }
        } catch (IOException | UncheckedIOException _) {
            // It has ended, or has written what is no frame.
        }
        started.toHandle().destroyForcibly();
        started.onExit().join();
        try (InputStream errors = started.getErrorStream()) {
            return new String(errors.readNBytes(KEPT_OF_ERRORS), UTF_8);
        } catch (IOException closed) {
            return "";
        }
    }

    private void receive(Frame.Header header, DataInputStream in) throws IOException {
        if (header.session() != 0 && header.kind() != Frame.Kind.CALL) {
            responsiveness.progress();
        }
        SessionInbox inbox = sessions.get(header.session());
        if (header.session() == 0) {
            receiveForProcess(header.readContent(in));
        } else if (inbox == null || !inbox.admit(header.weight())) {
            header.skipContent(in);
        } else {

            inbox.receive(header.readContent(in));
        }
    }

    private void receiveForProcess(Frame frame) throws IOException {
        switch (frame.kind()) {
            case PONG -> responsiveness.pong();
            case LOADED -> {
                Loaded outcome = Json.read(frame.json(), Loaded.class);
                if (outcome.failure() != null) {
                    kill("could not be loaded");
                }
                loaded.complete(outcome);
            }
            case LOG -> {
                Logged logged = Json.read(frame.json(), Logged.class);
                if (logged.failure() != null) {
                    output.unhandled(script, logged.failure());
                } else {
                    output.line(script, String.valueOf(logged.text()), "error".equals(logged.level()));
                }
            }
            default -> throw new IOException("A frame of the kind " + frame.kind() + " without a session");
        }
    }

    private void supervise() {
        Deadline loadedBy = Deadline.in(LOAD_TIME);
        while (isUsable()) {
            LockSupport.parkNanos(Responsiveness.INTERVAL.toNanos());
            if (!loaded.isDone()) {
                if (loadedBy.hasPassed()) {
                    kill("took more than " + LOAD_TIME.toSeconds() + " s to load");
                }
            } else if (responsiveness.pingIsDue(sessions.isEmpty())) {
                writer.signal(Frame.Kind.PING, 0, 0);
            } else if (responsiveness.stuckFor().compareTo(Collections.max(List.of(script.timeout(), LEAST_PATIENCE)))
                    > 0) {
                kill("was cut short: another of its calls ran for too long");
            }
        }
    }
}
