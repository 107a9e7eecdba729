package dev.plinth.realtime;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.SubscriberFilter;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.RecordsContract.GetRequest;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.realtime.group.GroupRepository;
import dev.plinth.realtime.group.Groups;
import org.jspecify.annotations.Nullable;

/** Checks a subscription and fixes where it starts, before its client is told that it has begun. Blocks. */
final class SubscriptionPreparer {
    private final Bus bus;
    private final Groups.Parts parts;

    SubscriptionPreparer(Bus bus, Groups.Parts parts) {
        this.bus = bus;
        this.parts = parts;
    }

    RealtimeContract.Prepared prepare(Catalog catalog, RealtimeContract.Prepare request) {
        if (!(request.scope().caller() instanceof Caller.Account caller)) {
            throw request.scope().caller().mayNot("subscribe");
        }
        Access access = new Access(
                catalog, caller, parts.settings().limits(), bus.clock().instant());
        Table table = access.table(request.scope().database(), request.table());
        SubscriptionTarget asked = request.interest();
        SubscriberFilter.of(access, table, asked);
        if (asked.id() != null
                && !RecordKeys.require(table, asked.id()).rivals().isEmpty()) {
            refuseIfAmbiguous(request, asked.id());
        }
        if (request.group() == null) {
            return new RealtimeContract.Prepared(
                    table.id(), start(table, request.since()), asked, asked.narrowed(table), null);
        }
        GroupRepository.Stored group = parts.groups()
                .findOrCreate(caller, table.id(), request.group(), asked, () -> start(table, request.since()));
        SubscriptionTarget kept = interestOf(group, access, table, asked);
        return new RealtimeContract.Prepared(
                table.id(), group.checkpoint().position(), kept, kept.narrowed(table), group.id());
    }

    /** The query engine knows which records there are. One that is not there yet may still be subscribed to. */
    private void refuseIfAmbiguous(RealtimeContract.Prepare request, String id) {
        try {
            bus.call(
                            RecordsContract.GET,
                            new GetRequest(request.scope(), request.table(), id, Selection.NOTHING, Rendering.PLAIN))
                    .await();
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.NOT_FOUND && refusal.code() != ErrorCode.FORBIDDEN) {
                throw refusal;
            }
        }
    }

    /** A group keeps its filter, unless a rename or a drop has broken it and this member brings another. */
    private SubscriptionTarget interestOf(
            GroupRepository.Stored group, Access access, Table table, SubscriptionTarget asked) {
        SubscriptionTarget kept = Json.MAPPER.convertValue(group.interest(), SubscriptionTarget.class);
        try {
            SubscriberFilter.of(access, table, kept);
            return kept;
        } catch (PlinthException broken) {
            if (broken.code().status() != 400 || asked.equals(SubscriptionTarget.EVERYTHING)) {
                throw broken.at("The group's filter no longer fits; subscribe with a new one");
            }
            parts.groups().replaceInterest(group.id(), asked);
            return asked;
        }
    }

    private long start(Table table, @Nullable String since) {
        if (since == null) {
            return parts.source().head(table.id());
        }
        long position = ChangeEvent.positionOf(table, since);
        parts.source().requireKept(table.id(), position);
        return position;
    }
}
