package dev.plinth.realtime.group;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.VisibleChange;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.time.Deadline;
import dev.plinth.realtime.channel.Channel;
import dev.plinth.realtime.channel.GatewaySender;
import dev.plinth.realtime.feed.EventBatch;
import dev.plinth.realtime.group.GroupQueue.Entry;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Serves one group's members on this node: settles what they have answered, and fills their windows. It ends with the last of them. */
final class GroupPump {
    /** How soon a timeout, or what another node released, is noticed. */
    private static final Duration TICK = Duration.ofMillis(250);

    private static final Duration SAVE_INTERVAL = Duration.ofSeconds(1);
    private static final int MOST_AT_ONCE = 200;

    private final String groupId;
    private final long tableId;
    private final Groups.Parts parts;
    private final GroupMembers members;
    private final Worker worker;
    private Deadline nextSave = Deadline.now();
    private long savedPosition = -1;

    GroupPump(String groupId, long tableId, Groups.Parts parts) {
        this.groupId = groupId;
        this.tableId = tableId;
        this.parts = parts;
        this.worker = new Worker(parts.source().vertx(), "consumer group");
        this.members = new GroupMembers(parts.settings().ackTimeout());
    }

    long tableId() {
        return tableId;
    }

    boolean admit(Channel channel) {
        channel.whenClosed(this::wake);
        boolean admitted = members.admit(channel);
        wake();
        return admitted;
    }

    void settle(Channel channel, String ackId, boolean done) {
        members.settle(channel, ackId, done);
        wake();
    }

    void wake() {
        worker.wake();
    }

    Future<Void> ended() {
        return worker.ended();
    }

    void start(Runnable whenEnded) {
        worker.start(() -> {
            GroupMembers.Answers answers = members.takeAnswers();
            boolean last = members.disbandIfEmpty();
            try {
                return stepOrEnd(answers, last);
            } finally {
                if (last) {
                    worker.stop();
                    whenEnded.run();
                }
            }
        });
    }

    /** An outage is waited out, but a refusal is the end for every member. */
    private Duration stepOrEnd(GroupMembers.Answers answers, boolean last) {
        try {
            return step(answers, last);
        } catch (PlinthException failure) {
            if (failure.code().status() >= 500) {
                throw failure;
            }
            members.all().forEach(channel -> parts.sender().end(channel, failure));
            return Duration.ZERO;
        }
    }

    private Duration step(GroupMembers.Answers answers, boolean last) {
        int wanted = Math.min(members.room(), MOST_AT_ONCE);
        GroupQueue queue = new GroupQueue(parts.redis(), parts.source().installation(), groupId);
        GroupQueue.State state = exchange(queue, answers, wanted);
        Map<String, Entry> unsent = new HashMap<>();
        state.taken().forEach(entry -> unsent.put(entry.id(), entry));
        try {
            state.replayed().forEach(position -> parts.deadLetters().discard(groupId, position));
            for (int done = 0; done < state.taken().size(); ) {
                done += handOutFirst(state.taken().subList(done, state.taken().size()), unsent);
            }
        } finally {
            unsent.values().forEach(members::releaseUnsent);
        }
        if (last || nextSave.hasPassed()) {
            tend(queue, state);
        }
        boolean fed = state.taken().size() < wanted && topUp(queue, state.fed());
        return fed || !state.taken().isEmpty() ? Duration.ZERO : TICK;
    }

    private GroupQueue.State exchange(GroupQueue queue, GroupMembers.Answers answers, int wanted) {
        try {
            Optional<GroupQueue.State> state =
                    queue.exchange(answers, wanted, parts.settings().ackTimeout());
            if (state.isEmpty()) {
                queue.create(parts.groups().require(groupId).checkpoint().position());
                members.forgetHoldings();
            }
            return state.orElseGet(() -> exchange(queue, GroupMembers.Answers.NONE, wanted));
        } catch (PlinthException failure) {
            members.restore(answers);
            throw failure;
        }
    }

    /** Saves progress, which also shows whether the group still exists, and picks up dead letters to replay. */
    private void tend(GroupQueue queue, GroupQueue.State state) {
        parts.groups().saveProgress(groupId, state.settled());
        queue.replay(parts.deadLetters().toReplay(groupId, MOST_AT_ONCE));
        nextSave = Deadline.in(SAVE_INTERVAL.multipliedBy(state.settled() == savedPosition ? 2 : 1));
        savedPosition = state.settled();
    }

    /** Members are one account, or all admins, so any of them can say what concerns the group. */
    private boolean topUp(GroupQueue queue, long fed) {
        List<Channel> channels = members.all();
        return !channels.isEmpty()
                && parts.source().after(tableId, fed, events -> feed(queue, fed, channels.getFirst(), events));
    }

    private boolean feed(GroupQueue queue, long fed, Channel member, List<ChangeEvent> events) {
        if (events.isEmpty()) {
            return false;
        }
        List<VisibleChange> visibleChanges =
                parts.authorizer().visibleChanges(member, parts.authorizer().batch(tableId, events));
        queue.feed(
                fed,
                events.getLast().position(),
                IntStream.range(0, events.size())
                        .filter(index -> visibleChanges.get(index).tells())
                        .mapToObj(events::get)
                        .toList());
        return true;
    }

    /** Hands out as many of the first entries as have their events in one place, and gives how many that was. */
    private int handOutFirst(List<Entry> entries, Map<String, Entry> unsent) {
        Entry first = entries.getFirst();
        long position = first.event().position();
        if (!first.isLeftOut()) {
            return handOut(
                    entries.stream().takeWhile(entry -> !entry.isLeftOut()).toList(), unsent);
        }
        if (first.isDeadLetter()) {
            return parts.deadLetters().withEvent(groupId, position, event -> {
                event.ifPresentOrElse(whole -> handOut(List.of(first.with(whole)), unsent), () -> {
                    members.skip(first.id());
                    unsent.remove(first.id());
                });
                return 1;
            });
        }
        return parts.source().stored(tableId, position - 1, entries.size(), events -> {
            Map<Long, ChangeEvent> read =
                    events.stream().collect(Collectors.toMap(ChangeEvent::position, event -> event));
            if (read.isEmpty()) {
                throw ErrorCode.UNAVAILABLE.because("The database does not have the group's next event yet.");
            }
            return handOut(
                    entries.stream()
                            .takeWhile(entry -> read.containsKey(entry.event().position()))
                            .map(entry -> entry.with(
                                    requireNonNull(read.get(entry.event().position()))))
                            .toList(),
                    unsent);
        });
    }

    /** @param unsent loses the entries that have been dealt with. The others are given back, with no delivery counted */
    private int handOut(List<Entry> entries, Map<String, Entry> unsent) {
        Map<Channel, List<Entry>> assigned = new LinkedHashMap<>();
        for (Entry entry : entries) {
            if (entry.deliveries() >= parts.settings().mostDeliveries()) {
                parts.deadLetters().park(groupId, entry.event(), entry.deliveries());
                members.skip(entry.id());
                unsent.remove(entry.id());
            } else {
                members.assign(entry)
                        .ifPresent(channel -> assigned.computeIfAbsent(channel, _ -> new ArrayList<>())
                                .add(entry));
            }
        }
        Set<Channel> missed = parts.sender()
                .deliver(assigned.entrySet().stream()
                        .flatMap(its -> message(its.getKey(), its.getValue()).stream())
                        .toList());
        assigned.keySet().removeAll(missed);
        assigned.values().stream().flatMap(List::stream).forEach(entry -> {
            members.noteSent(entry);
            unsent.remove(entry.id());
        });
        return entries.size();
    }

    /** Judged again, since the rules may have changed while the event waited. */
    private Optional<GatewaySender.Message> message(Channel channel, List<Entry> entries) {
        EventBatch batch = parts.authorizer()
                .batch(tableId, entries.stream().map(Entry::event).toList());
        List<VisibleChange> visibleChanges = parts.authorizer().visibleChanges(channel, batch);
        List<String> events = new ArrayList<>();
        for (int index = 0; index < entries.size(); index++) {
            if (visibleChanges.get(index).tells()) {
                events.add(batch.encode(
                        index,
                        visibleChanges.get(index),
                        channel.request().bigNumbersAsText(),
                        entries.get(index).id()));
            } else {
                members.settle(channel, entries.get(index).id(), true);
            }
        }
        return events.isEmpty()
                ? Optional.empty()
                : Optional.of(new GatewaySender.Message(
                        List.of(channel), "[" + String.join(",", events) + "]", channel.position()));
    }
}
