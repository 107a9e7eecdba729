package dev.plinth.realtime.group;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.redis.EventStreams;
import dev.plinth.core.redis.RedisLink;
import io.vertx.redis.client.Response;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One group's unsettled events: a short Redis stream with a consumer group on it, which every node with a member
 * shares. It is topped up from the table's events as it drains, so a group that is far behind costs Redis nothing,
 * and it can always be made again from the group's checkpoint. Of a large event, or a dead letter, it holds only the
 * position. The commands are in {@code group-queue.lua}. Blocks.
 */
final class GroupQueue {
    private static final String SCRIPT = load("group-queue.lua");

    private final RedisLink redis;
    private final List<String> keys;

    /**
     * An event that was taken from the queue.
     *
     * @param id what a client acknowledges; it ends in {@code -0} unless the event is a dead letter being replayed
     * @param deliveries how often it has been sent so far
     */
    record Entry(String id, ChangeEvent event, int deliveries) {
        /** Whether the event has yet to be read from the database. */
        boolean isLeftOut() {
            return event.json().isEmpty();
        }

        boolean isDeadLetter() {
            return !id.endsWith("-0");
        }

        Entry with(ChangeEvent whole) {
            return new Entry(id, whole, deliveries);
        }
    }

    /**
     * The outcome of one exchange.
     *
     * @param replayed the positions of the dead letters among those that were just acknowledged
     * @param settled the position up to which nothing is outstanding
     * @param fed the position up to which the table's events have been offered
     */
    record State(List<Entry> taken, List<Long> replayed, long settled, long fed) {}

    GroupQueue(RedisLink redis, String installation, String groupId) {
        this.redis = redis;
        this.keys = EventStreams.groupKeys(installation, groupId);
    }

    /** Does nothing if it is there. */
    void create(long checkpoint) {
        run("create", List.of(checkpoint));
    }

    /**
     * Settles entries and takes up to {@code wanted}, first those that were released or have timed out. Empty when
     * the queue is not there.
     */
    Optional<State> exchange(GroupMembers.Answers answers, int wanted, Duration timeout) {
        Response state = run(
                "exchange",
                List.of(
                        String.join(" ", answers.acknowledged()),
                        counted(answers.released()),
                        wanted,
                        timeout.toMillis(),
                        counted(answers.sent())));
        if (state.size() == 0) {
            return Optional.empty();
        }
        List<Entry> taken = state.get(0).stream()
                .map(entry -> new Entry(
                        entry.get(0).toString(),
                        new ChangeEvent(entry.get(1).toLong(), entry.get(2).toString(UTF_8)),
                        entry.get(3).toInteger()))
                .toList();
        return Optional.of(new State(
                taken,
                state.get(1).stream().map(Response::toLong).toList(),
                state.get(2).toLong(),
                state.get(3).toLong()));
    }

    /** Adds those of the events in {@code (from, to]} that concern the group, unless another node has got there first. */
    void feed(long from, long to, List<ChangeEvent> events) {
        run("feed", Stream.concat(Stream.of(from, to), flattened(events)).toList());
    }

    /** Adds dead letters, except those that it already holds. */
    void replay(List<Long> positions) {
        run(
                "replay",
                positions.stream().flatMap(position -> Stream.of(position, "")).toList());
    }

    private static String counted(Map<String, Integer> deliveries) {
        return deliveries.entrySet().stream()
                .map(entry -> entry.getKey() + "=" + entry.getValue())
                .collect(Collectors.joining(" "));
    }

    private static Stream<Object> flattened(List<ChangeEvent> events) {
        return events.stream()
                .flatMap(event -> Stream.of(
                        event.position(), event.json().length() > EventStreams.LARGEST_EVENT ? "" : event.json()));
    }

    private Response run(String operation, List<?> arguments) {
        return redis.evaluate(
                SCRIPT,
                keys,
                Stream.concat(Stream.of(operation), arguments.stream()).toList());
    }

    private static String load(String name) {
        try (InputStream script = requireNonNull(GroupQueue.class.getResourceAsStream("/" + name))) {
            return new String(script.readAllBytes(), UTF_8);
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
