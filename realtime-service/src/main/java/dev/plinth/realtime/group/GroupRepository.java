package dev.plinth.realtime.group;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Identifiers;
import dev.plinth.realtime.channel.RealtimeSettings;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.function.LongSupplier;

/** The groups, as the database keeps them. A group hangs from its checkpoint, and goes when that is deleted or expires. Blocks. */
public final class GroupRepository {
    static final String TABLE = "_realtime_groups";

    private static final String ADMINS = "admins";
    private static final int LONGEST_NAME = 100;

    private final SystemRecords<Stored> records;
    private final Clock clock;
    private final RealtimeSettings settings;

    /** @param interest an {@link SubscriptionTarget}, as JSON */
    public record Stored(String id, String owner, String name, JsonNode interest, Checkpoint checkpoint) {}

    public record Checkpoint(long tableId, long position, Instant expiresAt) {}

    public GroupRepository(Bus bus, RealtimeSettings settings) {
        this.records = new SystemRecords<>(
                bus,
                TABLE,
                Stored.class,
                new Selection(
                        List.of("id", "owner", "name", "interest"),
                        List.of(new Selection.Expansion("checkpoint", "checkpoint", Query.of(Selection.DEFAULT)))));
        this.clock = bus.clock();
        this.settings = settings;
    }

    /** The caller's group of this name on the table, which starts at {@code start} if it is new. */
    public Stored findOrCreate(
            Caller.Account caller, long tableId, String name, SubscriptionTarget interest, LongSupplier start) {
        if (name.isBlank() || name.length() > LONGEST_NAME) {
            throw ErrorCode.INVALID_REQUEST.because("A group's name must have 1 to " + LONGEST_NAME + " characters.");
        }
        String owner = ownerOf(caller);
        Filter named = Filter.and(is("owner", owner), is("name", name), is(Checkpoints.TABLE_ID, tableId));
        return records.first(named).orElseGet(() -> {
            create(owner, tableId, name, interest, start.getAsLong());
            return records.first(named).orElseThrow(GroupRepository::gone);
        });
    }

    public void replaceInterest(String id, SubscriptionTarget interest) {
        records.write(
                new Write.UpdateWhere(TABLE, is("id", id), Json.object().set("interest", Json.tree(interest)), null));
    }

    Stored require(String id) {
        return records.first(is("id", id)).orElseThrow(GroupRepository::gone);
    }

    /** Another user's group is not there. */
    Stored require(Caller caller, String id) {
        return records.first(Filter.and(is("id", id), reachableBy(caller))).orElseThrow(GroupRepository::gone);
    }

    List<Stored> list(Caller caller) {
        return records.list(reachableBy(caller));
    }

    void delete(String id) {
        records.write(new Write.DeleteWhere(Checkpoints.TABLE, is("id", id)));
    }

    /** Moves the checkpoint forward, never back, and puts off the group's expiry. Refuses if the group is gone. */
    void saveProgress(String id, long position) {
        Filter behind = Filter.and(is("id", id), Filter.where(Checkpoints.POSITION, Operator.LESS, position));
        List<WriteReply.Outcome> outcomes = records.write(
                new Write.UpdateWhere(
                        Checkpoints.TABLE, is("id", id), Json.object().put(Checkpoints.EXPIRES_AT, expiry()), null),
                new Write.UpdateWhere(
                        Checkpoints.TABLE, behind, Json.object().put(Checkpoints.POSITION, position), null));
        if (outcomes.getFirst().affected() == 0) {
            throw gone();
        }
    }

    static Filter is(String field, Object value) {
        return Filter.where(field, Operator.EQUAL, value);
    }

    /** Losing a race to create it is as good as winning. */
    private void create(String owner, long tableId, String name, SubscriptionTarget interest, long position) {
        if (records.list(is("owner", owner)).size() >= settings.groupsPerAccount()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("An account may have " + settings.groupsPerAccount()
                    + " groups (REALTIME_MAX_GROUPS). Delete one at /api/realtime/groups.");
        }
        String id = Identifiers.text();
        ObjectNode group = Json.object()
                .put("id", id)
                .put("owner", owner)
                .put("name", name)
                .put(Checkpoints.TABLE_ID, tableId)
                .set("interest", Json.tree(interest));
        group.putObject("checkpoint")
                .put("id", id)
                .put(Checkpoints.TABLE_ID, tableId)
                .put(Checkpoints.POSITION, position)
                .put(Checkpoints.EXPIRES_AT, expiry());
        try {
            records.write(new Write.Create(TABLE, group, Selection.NOTHING));
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.UNIQUE_VIOLATION) {
                throw refusal;
            }
        }
    }

    private String expiry() {
        return clock.instant().plus(settings.groupExpiry()).toString();
    }

    private static Filter reachableBy(Caller caller) {
        if (caller.privileged()) {
            return Filter.EVERYTHING;
        }
        if (caller instanceof Caller.Account account) {
            return is("owner", account.id());
        }
        throw caller.mayNot("use consumer groups");
    }

    private static String ownerOf(Caller.Account caller) {
        return caller.admin() ? ADMINS : caller.id();
    }

    private static PlinthException gone() {
        return ErrorCode.NOT_FOUND.because("There is no such group; it may have been deleted or have expired.");
    }
}
