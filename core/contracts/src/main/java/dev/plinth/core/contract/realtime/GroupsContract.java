package dev.plinth.core.contract.realtime;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Looking after consumer groups. A user reaches their own, and an admin all. */
public final class GroupsContract {
    public static final Endpoint<Scope, Groups> LIST = Endpoint.read("realtime.groups", Scope.class, Groups.class);
    public static final Endpoint<OfGroup, Nothing> DELETE =
            Endpoint.of("realtime.groups.delete", OfGroup.class, Nothing.class);
    public static final Endpoint<LetterPage, DeadLetters> DEAD_LETTERS =
            Endpoint.read("realtime.dead-letters", LetterPage.class, DeadLetters.class);
    public static final Endpoint<Replay, Replayed> REPLAY =
            Endpoint.of("realtime.dead-letters.replay", Replay.class, Replayed.class);

    private GroupsContract() {}

    public record OfGroup(Caller caller, String groupId) {}

    /**
     * A group as its owner sees it.
     *
     * @param owner an account's id, or {@code admins}
     * @param position the id of the event up to which all are settled
     * @param lag how many events the table has had since, whether or not they match the group's filter
     */
    public record Group(
            String id,
            String name,
            String owner,
            String database,
            String collection,
            String position,
            long lag,
            long deadLetters,
            Instant expiresAt) {}

    public record Groups(List<Group> items) {}

    public record LetterPage(OfGroup group, long offset, int limit) {}

    /** @param event as a subscriber who may see everything would get it */
    public record DeadLetter(long id, JsonNode event, int deliveries, boolean replaying, Instant createdAt) {}

    public record DeadLetters(List<DeadLetter> items) {}

    /** @param letterId null for all of the group's */
    public record Replay(OfGroup group, @Nullable Long letterId) {}

    public record Replayed(long replayed) {}
}
