package dev.plinth.core.contract.realtime;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Named;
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

    /** A group as its owner sees it. */
    @Named("ConsumerGroup")
    public record Group(
            String id,
            String name,
            @Doc("An account's id, or `admins`.") String owner,
            String database,
            String collection,

            @Doc("The id of the event up to which all are settled.")
            String position,

            @Doc("How many events the table has had since, whether or not they match the group's filter.")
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
