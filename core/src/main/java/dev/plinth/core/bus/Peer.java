package dev.plinth.core.bus;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.json.Json;
import dev.plinth.core.wire.Frame;
import dev.plinth.core.wire.Link;
import io.vertx.core.buffer.Buffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Another node: what it serves, whether it still answers, and the calls under way in each direction. */
final class Peer {
    /** After so many beats of silence, other nodes are preferred. */
    private static final int DOUBTFUL_BEATS = 4;

    private static final int MOST_CALLS = 50_000;

    private final String id;
    private final Link link;
    private final Map<Long, RemoteCall> awaited = new HashMap<>();
    private final Set<Long> working = new HashSet<>();
    private @Nullable Presence presence;
    /** Counted in beats, not time, so that a node that was itself paused does not blame the others. */
    private int silentBeats;

    private long lastCall;
    private long heardUpTo;
    private long editionItKnows;

    Peer(String id, Function<Peer, Link> link) {
        this.id = id;
        this.link = link.apply(this);
    }

    String id() {
        return id;
    }

    Link link() {
        return link;
    }

    /** It has introduced itself, and has shown that it hears us. */
    boolean isLive() {
        return presence != null && link.echo() > 0;
    }

    boolean isResponsive() {
        return silentBeats < DOUBTFUL_BEATS;
    }

    boolean isFull() {
        return awaited.size() >= MOST_CALLS || link.isCongested();
    }

    boolean isWorkedFor() {
        return !working.isEmpty();
    }

    Node node() {
        return requireNonNull(presence).node();
    }

    boolean lists(String address) {
        return isLive() && requireNonNull(presence).addresses().contains(address);
    }

    /** Lower is better: one that answers, then one that is ready, then the least busy. */
    long rank() {
        int standing = switch (node().phase()) {
            case READY -> 0;
            case STARTING -> 1;
            case DRAINING -> 2;
        };
        return (standing + (isResponsive() ? 0 : 3)) * (MOST_CALLS + 1L) + awaited.size();
    }

    List<Frame> read(Buffer batch) {
        long earlierEcho = link.echo();
        List<Frame> frames = link.read(batch);
        if (link.echo() > earlierEcho) {
            silentBeats = 0;
        }
        return frames;
    }

    /** Gives the beats that have passed since it last showed that it hears us. */
    int countBeat() {
        return ++silentBeats;
    }

    void introduce(Presence introduced) {
        presence = introduced;
    }

    void sendPulse(Presence own) {
        if (editionItKnows != own.edition()) {
            link.post(Frame.of(Frame.Kind.PRESENCE, Json.bytes(own)));
        }
        Pulse pulse = new Pulse(presence == null ? 0 : presence.edition(), lastCall, heardUpTo, working);
        link.post(Frame.of(Frame.Kind.PULSE, Json.bytes(pulse)));
    }

    /** Gives the calls that the pulse shows to be lost. */
    List<RemoteCall> feel(Pulse pulse) {
        editionItKnows = pulse.knownEdition();
        heardUpTo = pulse.lastCall();
        return takeAll(
                (number, _) -> number <= pulse.heardUpTo() && !pulse.working().contains(number));
    }

    void ask(long number, RemoteCall call) {
        lastCall = number;
        awaited.put(number, call);
        link.post(call.frame(number));
    }

    /** Null for a call that was given up, or has gone to another node. */
    @Nullable
    RemoteCall take(long number) {
        return awaited.remove(number);
    }

    List<RemoteCall> takeAll(BiPredicate<Long, RemoteCall> which) {
        List<Long> numbers = awaited.entrySet().stream()
                .filter(entry -> which.test(entry.getKey(), entry.getValue()))
                .map(Map.Entry::getKey)
                .toList();
        return numbers.stream().map(awaited::remove).toList();
    }

    void begin(long number) {
        working.add(number);
    }

    void finish(long number, byte[] reply) {
        working.remove(number);
        link.post(Frame.reply(number, reply));
    }
}
