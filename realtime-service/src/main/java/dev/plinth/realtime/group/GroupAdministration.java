package dev.plinth.realtime.group;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.RowImage;
import dev.plinth.core.changes.SubscriberFilter;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.realtime.GroupsContract;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.realtime.feed.EventBatch;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Answers the groups contract. Blocks. */
public final class GroupAdministration {
    private final Bus bus;
    private final Groups.Parts parts;

    public GroupAdministration(Bus bus, Groups.Parts parts) {
        this.bus = bus;
        this.parts = parts;
    }

    /** The groups of a dropped table are left out, and in time expire. */
    public GroupsContract.Groups list(Caller caller) {
        List<GroupRepository.Stored> groups = parts.groups().list(caller);
        Catalog catalog = parts.authorizer().catalog();
        Map<Long, Long> heads =
                bus.call(ChangesContract.STATUS, Nothing.NOTHING).await().heads();
        Map<String, Long> deadLetters = parts.deadLetters().countByGroup();
        return new GroupsContract.Groups(groups.stream()
                .flatMap(group -> {
                    GroupRepository.Checkpoint at = group.checkpoint();
                    return catalog
                            .findTable(at.tableId())
                            .map(table -> new GroupsContract.Group(
                                    group.id(),
                                    group.name(),
                                    group.owner(),
                                    table.database(),
                                    table.name(),
                                    ChangeEvent.id(table.id(), at.position()),
                                    heads.getOrDefault(table.id(), 0L) - at.position(),
                                    deadLetters.getOrDefault(group.id(), 0L),
                                    at.expiresAt()))
                            .stream();
                })
                .toList());
    }

    /** Members are told when their node next saves the group's progress. */
    public Nothing delete(GroupsContract.OfGroup request) {
        parts.groups()
                .delete(parts.groups()
                        .require(request.caller(), request.groupId())
                        .id());
        return Nothing.NOTHING;
    }

    public GroupsContract.DeadLetters deadLetters(GroupsContract.LetterPage request) {
        GroupRepository.Stored group = requireAsAdmin(request.group());
        List<DeadLetters.Letter> letters = parts.deadLetters().page(group.id(), request.offset(), request.limit());
        EventBatch batch = parts.authorizer()
                .batch(
                        group.checkpoint().tableId(),
                        letters.stream().map(DeadLetters.Letter::change).toList());
        SubscriberFilter everything = SubscriberFilter.of(
                new Access(
                        batch.catalog(),
                        request.group().caller(),
                        parts.settings().limits(),
                        bus.clock().instant()),
                batch.table(),
                SubscriptionTarget.EVERYTHING);
        return new GroupsContract.DeadLetters(IntStream.range(0, letters.size())
                .mapToObj(index -> {
                    DeadLetters.Letter letter = letters.get(index);
                    String event = batch.encode(
                            index, everything.judge(batch.changes().get(index), RowImage.Relations.NEVER_ASKED), false);
                    return new GroupsContract.DeadLetter(
                            letter.id(), Json.read(event), letter.deliveries(), letter.replaying(), letter.createdAt());
                })
                .toList());
    }

    public GroupsContract.Replayed replay(GroupsContract.Replay request) {
        return new GroupsContract.Replayed(parts.deadLetters()
                .markForReplay(requireAsAdmin(request.group()).id(), request.letterId()));
    }

    private GroupRepository.Stored requireAsAdmin(GroupsContract.OfGroup request) {
        request.caller().requireAdmin("use dead letters");
        return parts.groups().require(request.caller(), request.groupId());
    }
}
