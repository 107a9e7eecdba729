package dev.plinth.functions.sandbox;

import static dev.plinth.core.settings.SettingRegistry.MAX_SCRIPT_PROCESSES;
import static dev.plinth.core.settings.SettingRegistry.SCRIPT_PROCESSES;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Settings;
import dev.plinth.functions.script.Script;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each function in processes of its own, so that one that brings its process down takes no other with it. A
 * function has one process, however many of its calls are waiting, and gets another only while those it has are computing.
 */
public final class ProcessPool {
    private static final Duration LONGEST_IDLE = Duration.ofMinutes(5);

    /** For a function's earlier code, and for the processes that it needed only under load. */
    private static final Duration SHORT_IDLE = Duration.ofSeconds(20);

    private static final String UNUSED = "was cut short: its process was no longer needed";

    private final SandboxCommand command;
    private final Output output;
    private final int mostForOne;
    private final int most;
    private final Map<Version, List<Member>> members = new HashMap<>();
    private boolean closed;

    /** Takes what a process reports outside any call, on the thread that reads from it. */
    public interface Output {
        void line(Script script, String text, boolean isError);

        void unhandled(Script script, ScriptFailure failure);
    }

    private record Version(String id, String code) {}

    private static final class Member {
        final ScriptProcess process;
        Duration longestIdle;
        int users;
        long idleSince;

        Member(ScriptProcess process, Duration longestIdle) {
            this.process = process;
            this.longestIdle = longestIdle;
        }
    }

    ProcessPool(SandboxCommand command, Settings settings, Output output) {
        this.command = command;
        this.output = output;
        this.mostForOne = settings.get(SCRIPT_PROCESSES);
        this.most = settings.get(MAX_SCRIPT_PROCESSES);
    }

    /** @param refusable false for work that is bounded by other means, and that the users of all processes may be waiting for */
    <T> T with(Script script, boolean refusable, Function<ScriptProcess, T> work) {
        Member member = enter(script, refusable);
        try {
            return work.apply(member.process);
        } finally {
            leave(member);
        }
    }

    /** Ends the processes that have long had nothing to do. */
    synchronized void shrink() {
        long now = System.nanoTime();
        all().filter(member -> member.users == 0 && now - member.idleSince > member.longestIdle.toNanos())
                .forEach(member -> member.process.kill(UNUSED));
        forgetEnded();
    }

    synchronized void close() {
        closed = true;
        all().forEach(member -> member.process.kill(UNUSED));
    }

    public static PlinthException stopping() {
        return ErrorCode.UNAVAILABLE.because("The server is stopping. Try again shortly.");
    }

    private synchronized Member enter(Script script, boolean refusable) {
        if (closed) {
            throw stopping();
        }
        Version version = new Version(script.id(), script.code());
        Member member = firstFree(members.getOrDefault(version, List.of()));
        if (member == null) {
            member = startOrShare(version, script, refusable);
        }
        member.users++;
        return member;
    }

    private synchronized void leave(Member member) {
        member.users--;
        member.idleSince = System.nanoTime();
        if (member.users == 0 && member.process.isRetired()) {
            member.process.kill(UNUSED);
        }
    }

    private static @Nullable Member firstFree(List<Member> own) {
        for (Member member : own) {
            if (member.process.isUsable() && !member.process.isRetired() && !member.process.isBusy()) {
                return member;
            }
        }
        return null;
    }

    private Member startOrShare(Version version, Script script, boolean refusable) {
        forgetEnded();
        List<Member> own = members.getOrDefault(version, List.of()).stream()
                .filter(member -> !member.process.isRetired())
                .toList();
        if (own.size() >= mostForOne || (!makeRoom() && (refusable || !own.isEmpty()))) {
            return own.stream()
                    .min(Comparator.comparingInt(member -> member.users))
                    .orElseThrow(() -> ErrorCode.OVERLOADED.because(
                            "Too many different functions are running (MAX_SCRIPT_PROCESSES). Try again shortly."));
        }
        members.forEach((other, theirs) -> {
            if (other.id().equals(version.id()) && !other.equals(version)) {
                theirs.forEach(member -> member.longestIdle = SHORT_IDLE);
            }
        });
        Member started =
                new Member(new ScriptProcess(command, script, output), own.isEmpty() ? LONGEST_IDLE : SHORT_IDLE);
        members.computeIfAbsent(version, _ -> new ArrayList<>()).add(started);
        return started;
    }

    /** At the limit, the process that has been idle longest gives way. */
    private boolean makeRoom() {
        if (all().count() < most) {
            return true;
        }
        Optional<Member> idlest =
                all().filter(member -> member.users == 0).min(Comparator.comparingLong(member -> member.idleSince));
        idlest.ifPresent(member -> member.process.kill(UNUSED));
        return idlest.isPresent();
    }

    private void forgetEnded() {
        members.values().forEach(own -> own.removeIf(member -> !member.process.isUsable()));
        members.values().removeIf(List::isEmpty);
    }

    private Stream<Member> all() {
        return members.values().stream().flatMap(List::stream);
    }
}
