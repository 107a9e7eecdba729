package dev.plinth.realtime.group;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.AggregateRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The events that a group gave up on. Each keeps a copy of its event, so it outlives the history. One that is being
 * replayed stays until it is acknowledged, so a replay survives the loss of Redis too. Blocks.
 */
public final class DeadLetters {
    private static final String TABLE = "_dead_letters";
    private static final String GROUP = "group";
    private static final String POSITION = "position";
    private static final String REPLAYING = "replaying";

    private final Bus bus;
    private final SystemRecords<Letter> records;
    private final SystemRecords<Place> places;

    record Place(long position) {}

    record Letter(long id, long position, String event, int deliveries, boolean replaying, Instant createdAt) {
        ChangeEvent change() {
            return new ChangeEvent(position, event);
        }
    }

    public DeadLetters(Bus bus) {
        this.bus = bus;
        this.records = new SystemRecords<>(bus, TABLE, Letter.class, Selection.DEFAULT);
        this.places = new SystemRecords<>(bus, TABLE, Place.class, new Selection(List.of(POSITION), List.of()));
    }

    void park(String groupId, ChangeEvent event, int deliveries) {
        ObjectNode parked = Json.object().put("deliveries", deliveries).put(REPLAYING, false);
        ObjectNode letter = parked.deepCopy()
                .put(GROUP, groupId)
                .put(POSITION, event.position())
                .put("event", event.json());
        records.write(new Write.UpdateWhere(TABLE, of(groupId, event.position()), parked, letter));
    }

    /** For a replay that was settled. One that was parked again is no longer replaying, and stays. */
    void discard(String groupId, long position) {
        records.write(
                new Write.DeleteWhere(TABLE, Filter.and(of(groupId, position), GroupRepository.is(REPLAYING, true))));
    }

    List<Letter> page(String groupId, long offset, int limit) {
        return records.list(GroupRepository.is(GROUP, groupId), List.of(), offset, limit);
    }

    /** Their positions. */
    List<Long> toReplay(String groupId, int limit) {
        Filter replaying = Filter.and(GroupRepository.is(GROUP, groupId), GroupRepository.is(REPLAYING, true));
        return places.list(replaying, List.of(), 0, limit).stream()
                .map(Place::position)
                .toList();
    }

    /** The work must not keep the event, and is given none if the letter has gone. */
    <T> T withEvent(String groupId, long position, Function<Optional<ChangeEvent>, T> work) {
        return records.withFirst(
                groupId,
                of(groupId, position),
                List.of(),
                1,
                found -> work.apply(found.stream().findFirst().map(Letter::change)));
    }

    long markForReplay(String groupId, @Nullable Long letterId) {
        Filter chosen = Filter.and(
                GroupRepository.is(GROUP, groupId),
                letterId == null ? Filter.EVERYTHING : GroupRepository.is("id", letterId));
        return records.write(new Write.UpdateWhere(TABLE, chosen, Json.object().put(REPLAYING, true), null))
                .getFirst()
                .affected();
    }

    Map<String, Long> countByGroup() {
        AggregateRequest request = new AggregateRequest(
                Scope.SYSTEM,
                TABLE,
                Filter.EVERYTHING,
                null,
                List.of(GROUP),
                List.of("count()"),
                List.of(),
                0,
                Query.UNLIMITED,
                Rendering.PLAIN);
        return Json.read(bus.call(RecordsContract.AGGREGATE, request).await().items(), JsonNode.class)
                .valueStream()
                .collect(Collectors.toMap(
                        item -> item.path(GROUP).asText(),
                        item -> item.path("count()").asLong()));
    }

    private static Filter of(String groupId, long position) {
        return Filter.and(GroupRepository.is(GROUP, groupId), GroupRepository.is(POSITION, position));
    }
}
