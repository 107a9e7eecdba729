package dev.plinth.launcher.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import de.bwaldvogel.mongo.bson.Document;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.launcher.harness.Eventually;
import dev.plinth.launcher.harness.Needs;
import dev.plinth.launcher.harness.TestMongo;
import dev.plinth.launcher.harness.TestStore;
import dev.plinth.launcher.harness.mongo.MongoStandIn;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.claim.Claim;
import dev.plinth.store.mongo.claim.Claims;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.connection.MongoConnections;
import dev.plinth.store.mongo.schema.MongoSchemaStore;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes and answers that are lost. It runs once, and picks the kind of stand-in for itself. */
@Tag(TestStore.EVERY_STORE)
@Needs(store = "mongodb")
class MongoCrashTest {
    private static final String TABLES = """
        {'left':{'columns':[{'name':'code','type':'int'}]},'right':{'columns':[{'name':'word','type':'varchar'}]},
         'tag':{'columns':[{'name':'code','type':'varchar'}],'uniques':[['code']]}}""";
    private static final String SWAPPED = "[[{'id':1,'word':'a'}],[{'id':1,'code':'7'}]]";
    private static final String UNSWAPPED = "[[{'id':1,'code':7}],[{'id':1,'word':'a'}]]";

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void whereverTheNodeIsLostTheChangeIsUndoneOrFinished(boolean replicated) {
        TestMongo mongo = replicated ? TestMongo.WITH_TRANSACTIONS : TestMongo.STANDALONE;
        Cut cut = new Cut();
        try (OpenStore survivor = filled(mongo);
                OpenStore doomed = new OpenStore(mongo.server().urlWith(survivor.url, cut))) {
            MongoConnections direct = new MongoConnections(OpenStore.VERTX, OpenStore.settings(survivor.url), 1);
            Set<String> collections = direct.commands().collectionNames();
            long first = survivor.catalog().version();
            int points = 0;

            do {
                cut.after(++points);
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
    void anotherNodeUndoesWhatALostOneHadHalfDoneOnAStandaloneServer() {
        Cut cut = new Cut();
        try (OpenStore survivor = filled(TestMongo.STANDALONE);
                OpenStore doomed = new OpenStore(TestMongo.STANDALONE.server().urlWith(survivor.url, cut))) {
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
    void aReplicaSetRepeatsWorkThatGaveWayButNotWorkWhoseCommitWentUnanswered() {
        AtomicBoolean answerLost = new AtomicBoolean();
        MongoStandIn.Fault losing = (command, server) -> {
            Document answer = server.get();
            return command.containsKey("commitTransaction") && !answerLost.getAndSet(true) ? null : answer;
        };
        try (OpenStore other = filled(TestMongo.WITH_TRANSACTIONS);
                OpenStore open =
                        new OpenStore(TestMongo.WITH_TRANSACTIONS.server().urlWith(other.url, losing))) {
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

    private static OpenStore filled(TestMongo mongo) {
        OpenStore open = OpenStore.with(mongo, TABLES);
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
        Claim claim = new Claims(OpenStore.VERTX, commands, commands, _ -> {}).open();
        MongoSchemaStore.journal(connections, new SchemaWatch(commands), claim).settle();
        commands.delete(Claim.COLLECTION, new org.bson.Document());
    }

    /** Lets a number of writes through, and then no command. */
    private static final class Cut implements MongoStandIn.Fault {
        private static final int INTERRUPTED = 11601;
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
        public Document answer(Document command, Supplier<Document> server) {
            String name = command.keySet().iterator().next();
            boolean passes = DRIVERS_OWN.contains(name)
                    || (READS.contains(name) ? !happened() : writesLeft.getAndDecrement() > 0);
            return passes ? server.get() : MongoStandIn.error(INTERRUPTED, "The node is lost.");
        }
    }
}
