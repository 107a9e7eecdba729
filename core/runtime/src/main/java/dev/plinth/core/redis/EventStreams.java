package dev.plinth.core.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.ChangeEvent;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One Redis stream for each table, holding the end of its history. An entry's id is its event's position, so writing
 * an event twice changes nothing, and a reader can tell when one is missing. A large event is missing on purpose, and is
 * read from the database. It has an empty entry just behind that of the event before it, which wakes those who wait.
 */
public final class EventStreams {
    /** In bytes. Redis is given no larger event, so that neither it nor its readers hold many of them. */
    public static final int LARGEST_EVENT = 16 << 10;

    /** The whole line of an event that is left out. */
    public static final char LEFT_OUT = '-';

    /** The last position is a key of its own because the stream expires. */
    private static final String APPEND = """
            local last = tonumber(redis.call('GET', KEYS[2]) or '0')
            local position = tonumber(ARGV[1])
            if position > last + 1 and ARGV[5] == 'false' then return last end
            if last == 0 then redis.call('DEL', KEYS[1]) end
            last = math.max(last, position - 1)
            for line in string.gmatch(ARGV[2], '[^\\n]+') do
              if position > last then
                if line == '-' then
                  redis.call('XADD', KEYS[1], string.format('%.0f-1', position - 1), 'event', '')
                else
                  redis.call('XADD', KEYS[1], string.format('%.0f-0', position), 'event', line)
                end
                last = position
              end
              position = position + 1
            end
            redis.call('XTRIM', KEYS[1], 'MAXLEN', '~', ARGV[3])
            redis.call('PEXPIRE', KEYS[1], ARGV[4])
            redis.call('SET', KEYS[2], string.format('%.0f', last))
            return last""";

    private final RedisLink redis;
    private final String installation;

    /** How much of a stream is kept. */
    public record Bounds(int length, Duration idle) {}

    public EventStreams(RedisLink redis, String installation) {
        this.redis = redis;
        this.installation = installation;
    }

    /** A key of this installation, marked with the format of what it holds. */
    public static String key(String installation, String name) {
        return "plinth:" + Change.FORMAT + ":" + installation + ":" + name;
    }

    /**
     * Appends events, one on each line, and gives the stream's last position.
     *
     * @param mayLeaveHole whether to append even though the events before {@code first} are missing
     */
    public long append(long tableId, long first, byte[] lines, Bounds bounds, boolean mayLeaveHole) {
        return redis.evaluate(
                        APPEND,
                        List.of(stream(tableId), last(tableId)),
                        List.of(first, lines, bounds.length(), bounds.idle().toMillis(), mayLeaveHole))
                .toLong();
    }

    /** For each table, the last position that was appended, or 0. */
    public Map<Long, Long> lastPositions(List<Long> tableIds) {
        Map<Long, Long> positions = new HashMap<>();
        Response values = tableIds.isEmpty()
                ? null
                : redis.call(Command.MGET, tableIds.stream().map(this::last).toList());
        for (int index = 0; values != null && index < values.size(); index++) {
            positions.put(
                    tableIds.get(index),
                    values.get(index) == null ? 0 : values.get(index).toLong());
        }
        return positions;
    }

    public void forget(long tableId) {
        redis.call(Command.DEL, List.of(stream(tableId), last(tableId)));
    }

    /**
     * The keys of a consumer group's queue, which holds copies of events: its stream and its state. This second format
     * leaves large events out, so a node that knows only the first keeps a queue of its own.
     */
    public static List<String> groupKeys(String installation, String groupId) {
        String stream = key(installation, "group:2:" + groupId);
        return List.of(stream, stream + ":state");
    }

    /** The group goes on from its checkpoint. */
    public void forgetGroup(String groupId) {
        redis.call(Command.DEL, groupKeys(installation, groupId));
    }

    /** What the stream holds after a position, holes and all. A wait holds the connection, so it needs a link of its own. */
    public List<ChangeEvent> read(long tableId, long after, int limit, Duration wait) {
        List<?> blocking = wait.isZero() ? List.of() : List.of("BLOCK", wait.toMillis());
        Response streams = redis.call(
                Command.XREAD,
                Stream.concat(blocking.stream(), Stream.of("COUNT", limit, "STREAMS", stream(tableId), after + "-0"))
                        .toList());
        return streams == null
                ? List.of()
                : streams.get(0).get(1).stream()
                        .map(entry -> new ChangeEvent(
                                positionOf(entry.get(0).toString()),
                                entry.get(1).get(1).toString(UTF_8)))
                        .toList();
    }

    public static long positionOf(String entryId) {
        return Long.parseLong(entryId, 0, entryId.indexOf('-'), 10);
    }

    private String stream(long tableId) {
        return key(installation, "events:" + tableId);
    }

    private String last(long tableId) {
        return stream(tableId) + ":last";
    }
}
