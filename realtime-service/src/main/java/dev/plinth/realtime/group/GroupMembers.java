package dev.plinth.realtime.group;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.time.Deadline;
import dev.plinth.realtime.channel.Channel;
import java.time.Duration;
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
final class GroupMembers {
    private static final int MOST_UNSENT_ANSWERS = 100_000;

    private final Duration timeout;

    /** For each member, by entry id. */
    private final Map<Channel, Map<String, Held>> holdings = new LinkedHashMap<>();

    private final Set<String> acknowledged = new HashSet<>();
    private final Map<String, Integer> sent = new HashMap<>();
    private final Map<String, Integer> released = new HashMap<>();
    private boolean disbanded;

    /** What has become of entries since the last time. With an id goes how often its entry has been sent. */
    record Answers(Map<String, Integer> sent, List<String> acknowledged, Map<String, Integer> released) {
        static final Answers NONE = new Answers(Map.of(), List.of(), Map.of());
    }

    /** @param deliveries counting the one to this member */
    private record Held(int deliveries, Deadline timeout) {}

    GroupMembers(Duration timeout) {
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
        Held held = holdings.containsKey(channel) ? holdings.get(channel).remove(entryId) : null;
        if (done && acknowledged.size() < MOST_UNSENT_ANSWERS) {
            acknowledged.add(entryId);
        } else if (held != null) {
            released.put(entryId, held.deliveries());
            sendToBack(channel);
        }
    }

    /** Settles an entry that is no member's to handle. */
    synchronized void skip(String entryId) {
        acknowledged.add(entryId);
    }

    /** Counts a delivery: a member's gateway has taken the entry. */
    synchronized void noteSent(GroupQueue.Entry entry) {
        sent.put(entry.id(), entry.deliveries() + 1);
    }

    /** Gives back an entry that was taken from the queue and reached nobody. */
    synchronized void releaseUnsent(GroupQueue.Entry entry) {
        holdings.values().forEach(held -> held.remove(entry.id()));
        released.put(entry.id(), entry.deliveries());
    }

    /**
     * Releases what departed members held. A member that has gone silent keeps its window full a little past the
     * timeout, so that another is offered the entry first.
     */
    synchronized Answers takeAnswers() {
        Duration grace = timeout.dividedBy(2);
        holdings.values()
                .forEach(held -> held.values()
                        .removeIf(given -> given.timeout().plus(grace).hasPassed()));
        for (Channel channel : all()) {
            if (!channel.isOpen()) {

                // One that has timed out may be another member's by now.
                requireNonNull(holdings.remove(channel)).forEach((entryId, given) -> {
                    if (!given.timeout().hasPassed()) {
                        released.put(entryId, given.deliveries());
                    }
                });
            }
        }
        sent.keySet().removeAll(acknowledged);
        Answers answers = new Answers(Map.copyOf(sent), List.copyOf(acknowledged), Map.copyOf(released));
        sent.clear();
        acknowledged.clear();
        released.clear();
        return answers;
    }

    /** Keeps answers that Redis did not take. */
    synchronized void restore(Answers answers) {
        acknowledged.addAll(answers.acknowledged());
        sent.putAll(answers.sent());
        released.putAll(answers.released());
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
    synchronized Optional<Channel> assign(GroupQueue.Entry entry) {
        Optional<Map.Entry<Channel, Map<String, Held>>> next = holdings.entrySet().stream()
                .filter(member -> member.getKey().isOpen()
                        && member.getValue().size() < member.getKey().request().window())
                .findFirst();
        next.ifPresent(member ->
                member.getValue().put(entry.id(), new Held(entry.deliveries() + 1, Deadline.in(timeout))));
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
