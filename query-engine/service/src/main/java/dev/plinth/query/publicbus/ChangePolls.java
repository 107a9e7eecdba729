package dev.plinth.query.publicbus;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.RowImage;
import dev.plinth.core.changes.SubscriberFilter;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.changes.VisibleChange;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.events.EventHistory;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Answers long polls for a table's changes. The caller keeps its own position, so nothing is stored for it. */
final class ChangePolls {
    private static final List<String> KEYS = List.of("database", "table", "after", "wait");
    private static final int LONGEST_WAIT_SECONDS = 20;
    private static final int EVENTS_AT_ONCE = 200;
    private static final int MOST_POLLS = 256;

    private final Bus bus;
    private final FieldCipher cipher;
    private final Limits limits;
    private final CatalogFollower catalogs;
    private final Procedures polls;
    private final Map<Semaphore, Long> waitingForTable = new ConcurrentHashMap<>();

    ChangePolls(Bus bus, FieldCipher cipher, Limits limits) {
        this.bus = bus;
        this.cipher = cipher;
        this.limits = limits;
        this.catalogs = new CatalogFollower(bus);
        this.polls = new Procedures(bus.vertx(), "polls for changes", MOST_POLLS);
    }

    Future<?> start() {
        return Future.all(
                catalogs.start(),
                bus.listen(
                        ChangesContract.ADVANCED,
                        advanced -> waitingForTable.forEach((poll, tableId) -> {
                            if (advanced.heads().containsKey(tableId)) {
                                poll.release();
                            }
                        })));
    }

    Future<JsonNode> next(Form body) {
        body.allowing(KEYS);
        String database = PublicBusVerticle.scope(body).database();
        String name = body.text("table");
        Optional<String> after = body.optionalText("after");
        int wait = body.integer("wait", 0, 0, LONGEST_WAIT_SECONDS);
        return polls.run(() -> {
            Table table = admin().table(database, name);
            if (after.isEmpty()) {
                return page(table, new EventHistory(bus, table.id()).head(), List.of());
            }
            return await(table, position(table, after.get()), wait);
        });
    }

    /** Answers the polls that are waiting, with what there is. */
    void stopWaiting() {
        waitingForTable.keySet().forEach(Semaphore::release);
    }

    /** It listens before it reads, so that no change falls between the two. */
    private JsonNode await(Table table, long after, int seconds) throws InterruptedException {
        Semaphore advanced = new Semaphore(0);
        waitingForTable.put(advanced, table.id());
        try {
            JsonNode page = read(table, after);
            if (!page.path("items").isEmpty() || seconds == 0) {
                return page;
            }
            boolean _ = advanced.tryAcquire(seconds, TimeUnit.SECONDS);
            return read(table, after);
        } finally {
            waitingForTable.remove(advanced);
        }
    }

    private JsonNode read(Table table, long after) {
        return new EventHistory(bus, table.id()).next(after, EVENTS_AT_ONCE, events -> page(table, after, events));
    }

    private JsonNode page(Table asked, long after, List<ChangeEvent> events) {
        ObjectNode page = Json.object().put("position", ChangeEvent.id(asked.id(), after + events.size()));
        ArrayNode items = page.putArray("items");
        if (events.isEmpty()) {
            return page;
        }
        // Read after the events, so that it is no older than they are.
        Access admin = admin();
        Table table = admin.catalog()
                .findTable(asked.id())
                .orElseThrow(() -> ErrorCode.TABLE_NOT_FOUND.because("The table " + asked.name() + " was dropped."));
        SubscriberFilter lens = SubscriberFilter.of(admin, table, SubscriptionTarget.EVERYTHING);
        for (ChangeEvent event : events) {
            Change change = new Change(table, event);
            VisibleChange verdict = lens.judge(change, RowImage.Relations.NEVER_ASKED);
            items.addObject()
                    .put("id", change.id())
                    .put("action", verdict.action())
                    .set("record", verdict.record(change, cipher));
        }
        return page;
    }

    private Access admin() {
        return new Access(
                catalogs.awaitNewest(),
                Caller.namelessAdmin(),
                limits,
                bus.clock().instant());
    }

    private static long position(Table table, String after) {
        if (!after.matches("0|\\d{1,18}-\\d{1,18}")) {
            throw Form.mistake("after", "must be a position, a change's id, or \"0\"");
        }
        return ChangeEvent.positionOf(table, after);
    }
}
