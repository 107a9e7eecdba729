package dev.plinth.realtime.group;

import static java.util.Objects.requireNonNull;

import dev.plinth.realtime.channel.Channel;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A group's members on this node, and what each holds unacknowledged. Whoever was served or failed last is served
 * last. Clients' answers arrive on the event loop, and the pump's thread collects them.
 */
final class Members {
    private static final int MOST_UNSENT_ANSWERS = 100_000;

    private final Duration timeout;

    /** For each member, when it was given each entry. */
    private final Map<Channel, Map<String, Instant>> holdings = new LinkedHashMap<>();

    private final Set<String> acknowledged = new HashSet<>();
    private final Set<String> released = new HashSet<>();
    private boolean disbanded;

    /** What has been said of entries since the last time. */
    record Answers(List<String> acknowledged, List<String> released) {}

    Members(Duration timeout) {
        this.timeout = timeout;
    }

    synchronized boolean admit(Channel channel) {
        if (!disbanded) {
            holdings.put(channel, new HashMap<>());
        }
        return !disbanded;
    }

    /** Any member may acknowledge, since the one that was given the entry may have reconnected. Only its holder may give it back. */
    synchronized void settle(Channel channel, String entryId, boolean done) {
        boolean held = holdings.containsKey(channel) && holdings.get(channel).remove(entryId) != null;
        if (done && acknowledged.size() < MOST_UNSENT_ANSWERS) {
            acknowledged.add(entryId);
        } else if (held) {
            released.add(entryId);
            sendToBack(channel);
        }
    }

    /** Settles an entry that is no member's to handle. */
    synchronized void skip(String entryId) {
        acknowledged.add(entryId);
    }

    synchronized void release(String entryId) {
        released.add(entryId);
    }

    /**
     * Releases what departed members held. A member that has gone silent keeps its window full a little past the
     * timeout, so that another is offered the entry first.
     */
    synchronized Answers takeAnswers() {
        Instant overdue = Instant.now().minus(timeout.multipliedBy(3).dividedBy(2));
        holdings.values().forEach(held -> held.values().removeIf(given -> given.isBefore(overdue)));
        for (Channel channel : all()) {
            if (!channel.isOpen()) {
                Instant timedOut = Instant.now().minus(timeout);
                // One that has timed out may be another member's by now.
                requireNonNull(holdings.remove(channel))
                        .forEach((entryId, given) ->
                                released.addAll(given.isAfter(timedOut) ? List.of(entryId) : List.of()));
            }
        }
        Answers answers = new Answers(List.copyOf(acknowledged), List.copyOf(released));
        acknowledged.clear();
        released.clear();
        return answers;
    }

    /** Keeps answers that Redis did not take. */
    synchronized void restore(Answers answers) {
        acknowledged.addAll(answers.acknowledged());
        released.addAll(answers.released());
    }

    /** For when the queue was lost, and all that was unsettled will be delivered afresh. */
    synchronized void forgetHoldings() {
        holdings.values().forEach(Map::clear);
    }

    synchronized List<Channel> all() {
        return List.copyOf(holdings.keySet());
    }

    synchronized int room() {
        return holdings.entrySet().stream()
                .mapToInt(member -> Math.max(
                        0,
                        member.getKey().request().window() - member.getValue().size()))
                .sum();
    }

    /** Gives an entry to the next member with room in its window. */
    synchronized Optional<Channel> assign(String entryId) {
        Optional<Map.Entry<Channel, Map<String, Instant>>> next = holdings.entrySet().stream()
                .filter(member -> member.getKey().isOpen()
                        && member.getValue().size() < member.getKey().request().window())
                .findFirst();
        next.ifPresent(member -> member.getValue().put(entryId, Instant.now()));
        Optional<Channel> chosen = next.map(Map.Entry::getKey);
        chosen.ifPresent(this::sendToBack);
        return chosen;
    }

    /** Once it has said yes, nobody is admitted. */
    synchronized boolean disbandIfEmpty() {
        disbanded = holdings.isEmpty();
        return disbanded;
    }

    private void sendToBack(Channel channel) {
        holdings.put(channel, requireNonNull(holdings.remove(channel)));
    }
}
