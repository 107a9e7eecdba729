package dev.plinth.functions.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.ErrorCode;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One child process, used by one thread at a time. It is killed when it does not answer in time. */
public final class ScriptProcess {
    static final int OUT_OF_MEMORY = 86;

    private static final Logger log = LoggerFactory.getLogger(ScriptProcess.class);
    private static final Duration START_TIME = Duration.ofSeconds(30);
    private static final Duration CHECK_TIME = Duration.ofSeconds(10);
    private static final int KEPT_OF_ERRORS = 4_096;

    private final Process process;
    private final long heapMegabytes;
    private final DataOutputStream requests;

    /** An empty reply means that the process has ended. */
    private final BlockingQueue<Optional<byte[]>> replies = new LinkedBlockingQueue<>();

    private volatile boolean usable = true;
    private volatile String lastWords = "";

    /** Why a process gave no answer, to follow a script's name in a message. */
    static final class Lost extends Exception {
        private static final long serialVersionUID = 1L;

        private Lost(String reason) {
            super(reason, null, false, false);
        }
    }

    private ScriptProcess(Process process, long heapMegabytes) {
        this.process = process;
        this.heapMegabytes = heapMegabytes;
        this.requests = new DataOutputStream(process.getOutputStream());
    }

    /** Blocks until it can run a script, so that starting takes nothing from a script's time. */
    static ScriptProcess start(SandboxCommand command) {
        try {
            ScriptProcess started = new ScriptProcess(command.start(), command.heapMegabytes());
            Thread.ofPlatform().daemon().name("script process").start(started::listen);
            started.greet();
            return started;
        } catch (IOException | TimeoutException failure) {
            log.error("A script process could not be started: {}", failure.toString());
            throw ErrorCode.UNAVAILABLE.because("Scripts cannot run now; the server's log has the reason.");
        }
    }

    /** Refuses code that does not compile. */
    public void check(String code) {
        String mistake;
        try {
            mistake = new String(exchange(Frames.Kind.CHECK, code.getBytes(UTF_8), CHECK_TIME), UTF_8);
        } catch (Lost | TimeoutException failure) {
            throw ErrorCode.UNAVAILABLE.because("The code could not be checked. Try again.");
        }
        if (!mistake.isEmpty()) {
            String[] parts = mistake.split(" ", 2);
            long line = Math.clamp(
                    Long.parseLong(parts[0]), 1, Math.max(1, code.lines().count()));
            throw ErrorCode.INVALID_VALUE
                    .because("\"code\" has a mistake at line " + line + ": " + parts[1] + ".")
                    .with("field", "code")
                    .with("line", line);
        }
    }

    byte[] exchange(Frames.Kind kind, byte[] request, Duration longest) throws Lost, TimeoutException {
        try {
            Frames.write(requests, kind, request);
            Optional<byte[]> reply = replies.poll(longest.toNanos(), TimeUnit.NANOSECONDS);
            if (reply == null) {
                kill();
                throw new TimeoutException();
            }
            return reply.orElseThrow(this::lost);
        } catch (IOException closed) {
            kill();
            throw lost();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            kill();
            throw lost();
        }
    }

    boolean isUsable() {
        return usable && process.isAlive();
    }

    public void kill() {
        usable = false;
        // Unlike the process itself, its handle leaves the pipes open for the listener to read to their end.
        process.toHandle().destroyForcibly();
    }

    private void greet() throws IOException, TimeoutException {
        try {
            exchange(Frames.Kind.CHECK, new byte[0], START_TIME);
        } catch (Lost lost) {
            throw new IOException(lastWords, lost);
        }
    }

    private void listen() {
        try (DataInputStream in = new DataInputStream(process.getInputStream())) {
            while (true) {
                replies.add(Optional.of(Frames.read(in).content()));
            }
        } catch (IOException ended) {
            kill();
            lastWords = readErrors();
            replies.add(Optional.empty());
        }
    }

    private String readErrors() {
        process.onExit().join();
        try (InputStream errors = process.getErrorStream()) {
            return new String(errors.readNBytes(KEPT_OF_ERRORS), UTF_8);
        } catch (IOException closed) {
            return "";
        }
    }

    private Lost lost() {
        boolean outOfMemory = (!process.isAlive() && process.exitValue() == OUT_OF_MEMORY)
                || lastWords.contains("out of memory")
                || lastWords.contains("invalid size");
        return new Lost(
                outOfMemory
                        ? "needed more than " + heapMegabytes + " MB of memory (SCRIPT_MEMORY)"
                        : "was cut short: its process ended");
    }
}
