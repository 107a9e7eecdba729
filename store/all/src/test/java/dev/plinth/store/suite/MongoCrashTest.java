package dev.plinth.store.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.claim.MongoLock;
import dev.plinth.store.mongo.claim.MongoLocks;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.connection.MongoConnections;
import dev.plinth.store.mongo.schema.MongoSchemaStore;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.DatabaseProxy;
import dev.plinth.testkit.database.DatabaseProxy.Action;
import dev.plinth.testkit.database.Needs;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Nodes and answers that are lost, by a proxy that cuts their connections. */
@Needs(store = {"mongodb-standalone", "mongodb-replica-set"})
@ExtendWith(NameTheStore.class)
class MongoCrashTest {
    private static final String TABLES = """
        {'left':{'columns':[{'name':'code','type':'int'}]},'right':{'columns':[{'name':'word','type':'varchar'}]},
         'tag':{'columns':[{'name':'code','type':'varchar'}],'uniques':[['code']]}}""";
    private static final String SWAPPED = "[[{'id':1,'word':'a'}],[{'id':1,'code':'7'}]]";
    private static final String UNSWAPPED = "[[{'id':1,'code':7}],[{'id':1,'word':'a'}]]";

    private static final String OP_MSG = "\u00dd\u0007\0\0";
    private static final int OP_CODE_AT = 12;
    private static final int FIRST_KEY_AT = 26;

    @Test
    void whereverTheNodeIsLostTheChangeIsUndoneOrFinished() {
        Cut cut = new Cut();
        try (OpenStore survivor = filled();
                DatabaseProxy proxy = new DatabaseProxy(survivor.url);
                OpenStore doomed = new OpenStore(proxy.url(survivor.url))) {
            proxy.onRequest(cut);
            MongoConnections direct = new MongoConnections(OpenStore.VERTX, OpenStore.settings(survivor.url), 1);
            Set<String> collections = direct.commands().collectionNames();
            long first = survivor.catalog().version();
            int points = 0;

            do {
                cut.after(++points);
                // The driver must have got over the last cut, or the change could fail before this one.
                Eventually.passes(() -> assertThatCode(doomed::catalog).doesNotThrowAnyException());
                long version = survivor.catalog().version();
                Throwable lost = catchThrowable(() -> doomed.change(MongoCrashTest::swap, () -> {}));
                recoverAtOnce(direct);

                assertThat(survivor.catalog().version()).isEqualTo(lost == null ? version + 1 : version);
                assertThat(contents(survivor))
                        .as("after write %d", points)
                        .isEqualTo((survivor.catalog().version() - first) % 2 == 0 ? UNSWAPPED : SWAPPED);
                assertThat(direct.commands().collectionNames()).isEqualTo(collections);
            } while (cut.happened());

            direct.close();
            assertThat(survivor.catalog().version() - first).isBetween(6L, points - 6L);
            assertThat(survivor.insert("left", "[{}]").getFirst().key()).containsExactly(2L);
        }
    }

    @Test
    @Needs(store = "mongodb-standalone")
    void anotherNodeUndoesWhatALostOneHadHalfDoneOnAStandaloneServer() {
        Cut cut = new Cut();
        try (OpenStore survivor = filled();
                DatabaseProxy proxy = new DatabaseProxy(survivor.url);
                OpenStore doomed = new OpenStore(proxy.url(survivor.url))) {
            proxy.onRequest(cut);
            Table tag = survivor.table("tag");
            survivor.insert("tag", "[{'code':'a'},{'code':'b'},{'code':'c'}]");
            List<JsonNode> before = survivor.rows("tag");

            Throwable lost = catchThrowable(() -> doomed.store.records().transact(transaction -> {
                exchangeUniqueValues(transaction, tag);
                doomed.change(MongoCrashTest::swap, () -> cut.after(3));
                return tag;
            }));

            assertThat(lost).isInstanceOf(PlinthException.class);
            assertThat(survivor.rows("tag")).as("readers are not kept out").isNotEqualTo(before);
            assertThat(survivor.store.records().outbox().waiting()).isZero();
            Eventually.holds("the write is undone", () -> survivor.rows("tag").equals(before));
            survivor.insert("tag", "[{'code':'d'}]");
            survivor.change(MongoCrashTest::swap, () -> {});
            assertThat(contents(survivor)).isEqualTo(SWAPPED);
            assertThat(survivor.store.records().outbox().settledHead(tag.id()).await())
                    .hasValue(0);
        }
    }

    @Test
    @Needs(store = "mongodb-replica-set")
    void aReplicaSetRepeatsWorkThatGaveWayButNotWorkWhoseCommitWentUnanswered() {
        AtomicBoolean answerLost = new AtomicBoolean();
        try (OpenStore other = filled();
                DatabaseProxy proxy = new DatabaseProxy(other.url);
                OpenStore open = new OpenStore(proxy.url(other.url))) {
            proxy.onRequest(message -> commandName(message).equals("commitTransaction") && !answerLost.getAndSet(true)
                    ? Action.CUT_AT_ANSWER
                    : Action.PASS);
            Table left = open.table("left");
            List<Long> seen = new ArrayList<>();

            open.store.records().transact(transaction -> {
                OpenStore.insert(transaction, open.table("tag"), Json.read("[{}]"));
                assertThat(other.rows("tag")).as("readers are kept out").isEmpty();
                if (seen.isEmpty()) {
                    other.store.records().transact(quicker -> increment(quicker, left));
                }
                seen.add(OpenStore.rows(transaction.reader(), left, Condition.TRUE)
                        .getFirst()
                        .get("code")
                        .longValue());
                return increment(transaction, left);
            });

            assertThat(answerLost).isTrue();
            assertThat(seen).containsExactly(7L, 8L);
            assertThat(other.rows("left").getFirst().get("code").asInt()).isEqualTo(9);
            assertThat(other.rows("tag")).hasSize(1);
        }
    }

    private static OpenStore filled() {
        OpenStore open = OpenStore.with(TABLES);
        open.insert("left", "[{'code':7}]");
        open.insert("right", "[{'word':'a'}]");
        return open;
    }

    /** Exchanges the names of two tables, and converts a column of one. A second time puts all back. */
    private static void swap(ObjectNode tables) {
        boolean back = tables.get("right").toString().contains("\"code\"");
        OpenStore.column(tables, back ? "right" : "left", "code").put("type", back ? "int" : "varchar");
        ((ObjectNode) tables.get("left")).put("name", "right");
        ((ObjectNode) tables.get("right")).put("name", "left");
    }

    private static String contents(OpenStore open) {
        return Json.tree(List.of(open.rows("left"), open.rows("right")))
                .toString()
                .replace('"', '\'');
    }

    /** Leaves each value with another row than before, so that no row can simply be put back. */
    private static void exchangeUniqueValues(Transaction transaction, Table tag) {
        List<Column> code = List.of(tag.column("code").orElseThrow());
        transaction.delete(tag, Condition.equal(code.getFirst(), "c"));
        for (Object[] cells : new Object[][] {{1L, "c"}, {2L, "a"}, {1L, "b"}}) {
            transaction.update(tag, code, List.<Object[]>of(cells));
        }
        OpenStore.insert(transaction, tag, Json.read("[{\"code\":\"c\"}]"));
        transaction.append(new Outbox.Entry(tag.id(), 1, new byte[] {'\n'}, null));
    }

    private static List<Row> increment(Transaction transaction, Table table) {
        Column code = table.column("code").orElseThrow();
        Row row = transaction
                .lock(table, Condition.TRUE, Transaction.Intent.UPDATE, 1)
                .getFirst();
        return transaction.update(table, List.of(code), List.<Object[]>of(new Object[] {1L, (Long) row.value(code) + 1
        }));
    }

    /** What any node does once a claim has been silent for a term. */
    private static void recoverAtOnce(MongoConnections connections) {
        Commands commands = connections.commands();
        MongoLock claim = new MongoLocks(OpenStore.VERTX, commands, commands, _ -> {}).open();
        MongoSchemaStore.journal(connections, new SchemaWatch(commands), claim).settle();
        commands.delete(MongoLock.COLLECTION, new Document());
    }

    /** The first key of an OP_MSG's document. A connection's greeting has an older form, and always says "isMaster". */
    private static String commandName(String message) {
        return message.startsWith(OP_MSG, OP_CODE_AT)
                ? message.substring(FIRST_KEY_AT, message.indexOf(0, FIRST_KEY_AT))
                : "isMaster";
    }

    /** Lets a number of writes through, and then no command. The driver may still connect, so it never waits for a server. */
    private static final class Cut implements Function<String, Action> {
        private static final Set<String> READS = Set.of("aggregate", "find", "listCollections", "listIndexes");
        private static final Set<String> DRIVERS_OWN = Set.of("hello", "isMaster", "endSessions");

        private final AtomicInteger writesLeft = new AtomicInteger(Integer.MAX_VALUE);

        void after(int writes) {
            writesLeft.set(writes);
        }

        boolean happened() {
            return writesLeft.get() <= 0;
        }

        @Override
        public Action apply(String message) {
            String name = commandName(message);
            if (DRIVERS_OWN.contains(name)) {
                return Action.PASS;
            }
            if (happened()) {
                return Action.CUT_BEFORE;
            }
            // A claim beats by the clock, so counting its beats would move the cut from run to run.
            boolean beat = message.contains(MongoLock.COLLECTION) && message.contains("$inc");
            if (!READS.contains(name) && !beat) {
                writesLeft.decrementAndGet();
            }
            return Action.PASS;
        }
    }
}
