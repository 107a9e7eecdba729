package dev.plinth.realtime;

import static dev.plinth.testkit.Refused.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.contract.realtime.GroupsContract;
import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.servicekit.TestBackend;
import dev.plinth.testkit.Eventually;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The service through its contracts, on a real database and a real Redis. Sockets are tested end to end. */
class RealtimeServiceTest {
    private static final String TABLES = """
            {"teams": {"columns": [{"name": "open", "type": "boolean"}], "listRule": "", "viewRule": ""},
             "cards": {"columns": [{"name": "n", "type": "int"}, {"name": "owner", "type": "text"},
                 {"name": "note", "type": "text", "readRule": "owner = @request.auth.id"}],
               "relations": [{"propertyName": "team", "type": "many-to-one", "targetTable": "teams"}],
               "listRule": ""},
             "closed": {}}""";

    @AutoClose
    private final TestBackend backend = new TestBackend(TABLES, Map.of("REALTIME_MAX_DELIVERIES", "2"));

    private final Caller.Account ann = TestBackend.account(false);
    private final Caller.Account bob = TestBackend.account(false);

    @BeforeEach
    void deploy() {
        RealtimeService.deploy(backend.bus(), backend.settings()).await();
    }

    @Test
    void eachSubscriberGetsOnlyTheFieldsThatItMayRead() {
        try (Subscriber owner = subscribe(ann, Filter.EVERYTHING, null, null);
                Subscriber other = subscribe(bob, Filter.EVERYTHING, null, null)) {
            backend.create("cards", Map.of("owner", ann.id(), "note", "private"));

            assertThat(owner.next().at("/data/note").asText()).isEqualTo("private");
            assertThat(other.next().path("data").toString()).contains(ann.id()).doesNotContain("note");
        }
    }

    @Test
    void aRecordEntersAndLeavesAFilter() {
        try (Subscriber subscriber = subscribe(ann, Filter.where("n", Operator.GREATER, 5), null, null)) {
            backend.create("cards", Map.of("n", 1));
            backend.create("cards", Map.of("n", 6));
            setN("1", 7);
            setN("2", 0);
            backend.write(new Write.Delete("cards", "2", null), new Write.Delete("cards", "1", null));

            assertThat(subscriber.next(4)).containsExactly("create 2", "update 1", "leave 2", "delete 1");
        }
    }

    @Test
    void aFilterFollowsARelation() {
        backend.create("teams", Map.of("open", false));
        backend.create("teams", Map.of("open", true));
        Filter inOpenTeam = new Filter.At("team", Filter.where("open", Operator.EQUAL, true));

        try (Subscriber subscriber = subscribe(ann, inOpenTeam, null, null)) {
            backend.create("cards", Map.of("team", 1));
            backend.create("cards", Map.of("team", 2));

            assertThat(subscriber.next(1)).containsExactly("create 2");
        }
    }

    @Test
    void sinceGivesWhatCameAfterAnEventAndThenWhatIsNew() {
        backend.create("cards", Map.of());
        backend.create("cards", Map.of());
        String first;
        try (Subscriber subscriber = subscribe(ann, Filter.EVERYTHING, null, "0")) {
            first = subscriber.next().path("id").asText();
        }

        try (Subscriber subscriber = subscribe(ann, Filter.EVERYTHING, null, first)) {
            backend.create("cards", Map.of());

            assertThat(subscriber.next(2)).containsExactly("create 2", "create 3");
        }
    }

    @Test
    void aSubscriptionIsCheckedBeforeItBegins() {
        assertRefused(
                ErrorCode.UNAUTHENTICATED,
                () -> prepare(new Caller.Anonymous(), "cards", Filter.EVERYTHING, null, null));
        assertRefused(ErrorCode.FORBIDDEN, () -> prepare(ann, "closed", Filter.EVERYTHING, null, null));
        assertRefused(
                ErrorCode.UNKNOWN_FIELD,
                () -> prepare(ann, "cards", Filter.where("nope", Operator.EQUAL, 1), null, null));
        assertRefused(ErrorCode.GAP, () -> prepare(ann, "cards", Filter.EVERYTHING, null, "999999-1"));
    }

    @Test
    void anEventThatAGroupKeepsRefusingBecomesADeadLetterAndTheNextGoesOut() {
        try (Subscriber member = subscribe(ann, Filter.EVERYTHING, "workers", null)) {
            backend.create("cards", Map.of());
            backend.create("cards", Map.of());

            for (int delivery = 0; delivery < 2; delivery++) {
                JsonNode event = member.next();
                assertThat(event.at("/data/id").asInt()).isEqualTo(1);
                member.settle(event, false);
            }
            JsonNode second = member.next();
            member.settle(second, true);

            assertThat(second.at("/data/id").asInt()).isEqualTo(2);
            Eventually.passes(() -> assertThat(groupOf(ann))
                    .extracting(GroupsContract.Group::lag, GroupsContract.Group::deadLetters)
                    .containsExactly(0L, 1L));
        }
    }

    @Test
    void aGroupIsItsOwnersAloneAndExpiresAWeekAfterItsLastUse() {
        backend.clock().advance(Duration.ofDays(100));

        prepare(ann, "cards", Filter.EVERYTHING, "workers", null);

        assertThat(Duration.between(backend.clock().instant(), groupOf(ann).expiresAt()))
                .isCloseTo(Duration.ofDays(7), Duration.ofSeconds(1));
        assertThat(backend.call(GroupsContract.LIST, new Scope(Database.DEFAULT, bob))
                        .items())
                .isEmpty();
        assertRefused(
                ErrorCode.NOT_FOUND,
                () -> backend.call(
                        GroupsContract.DELETE,
                        new GroupsContract.OfGroup(bob, groupOf(ann).id())));
    }

    private Subscriber subscribe(Caller.Account caller, Filter filter, String group, String since) {
        return new Subscriber(backend, caller, prepare(caller, "cards", filter, group, since), 1);
    }

    private RealtimeContract.Prepared prepare(Caller caller, String table, Filter filter, String group, String since) {
        return backend.call(
                RealtimeContract.PREPARE,
                new RealtimeContract.Prepare(
                        new Scope(Database.DEFAULT, caller),
                        table,
                        new SubscriptionTarget(filter, null),
                        group,
                        since));
    }

    private GroupsContract.Group groupOf(Caller owner) {
        return backend.call(GroupsContract.LIST, new Scope(Database.DEFAULT, owner))
                .items()
                .getFirst();
    }

    private void setN(String id, int n) {
        backend.write(new Write.Update("cards", id, Json.object().put("n", n), null, Selection.NOTHING));
    }
}
