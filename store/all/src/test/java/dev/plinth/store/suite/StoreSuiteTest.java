package dev.plinth.store.suite;

import static dev.plinth.testkit.Refused.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.JsonPredicate;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.condition.TextMatch;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.store.Capability;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestStore;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the store's interfaces promise. Every store runs it, and passes over only what it declares that it lacks. */
@ExtendWith(NameTheStore.class)
class StoreSuiteTest {
    private static final String SNAPSHOT = """
            {'kinds':{'columns':[{'name':'big','type':'bigint'},{'name':'exact','type':'decimal'},{'name':'ratio','type':'float'},
                {'name':'money','type':'decimal','options':{'precision':20,'scale':5}},{'name':'flag','type':'boolean'},
                {'name':'words','type':'text'},{'name':'key','type':'uuid'},{'name':'day','type':'date'},{'name':'at','type':'datetime'},
                {'name':'doc','type':'json'},{'name':'look','type':'vector','options':{'dimensions':2}}]},
             'many':{'columns':[{'name':'n','type':'int'}]},
             'node':{'relations':[{'propertyName':'parent','type':'many-to-one','targetTable':'node','onDelete':'RESTRICT'}]},
             'tag':{'columns':[{'name':'code','type':'varchar'}],'uniques':[['code']]},
             'found':{'columns':[{'name':'words','type':'text'},{'name':'doc','type':'json'}]},
             'lease':{'columns':[{'name':'n','type':'int'}]},
             'copied':{'columns':[{'name':'n','type':'int'}]},
             'note':{'columns':[{'name':'n','type':'int'}]},
            """ + Library.TABLES + "}";

    private static OpenStore open;
    private static RecordStore records;

    @BeforeAll
    static void openStore() {
        open = OpenStore.with(SNAPSHOT);
        records = open.store.records();
    }

    @AfterAll
    static void closeStore() {
        open.close();
    }

    @ParameterizedTest
    @EnumSource
    void aCapabilityWorksOrIsDeclaredAndRefused(Capability capability) {
        Access access = new Access(open.catalog(), new Caller.Service(), Limits.DEFAULT, Instant.EPOCH);
        Supplier<?> use = switch (capability) {
            case SQL_VIEWS ->
                () -> records.views().describe(SqlView.of(access, Database.DEFAULT, "SELECT n FROM note"));
            case SQL_CRON ->
                () -> records.statements()
                        .run(
                                SqlStatements.parse(access, Database.DEFAULT, "SELECT n FROM note"),
                                Duration.ofSeconds(30));
            case TRANSACTIONS -> () -> records.transact(Transaction::holdSchema);
            case ADOPTION -> () -> open.store.schema().change(change -> change.inspect(Database.DEFAULT));
        };

        assertThat(open.store.lacks()).isEqualTo(TestStore.current().lacks());
        if (open.store.lacks().contains(capability)) {
            assertThatThrownBy(use::get).isInstanceOfSatisfying(PlinthException.class, refusal -> {
                assertThat(refusal.code()).isEqualTo(ErrorCode.UNSUPPORTED);
                assertThat(refusal.details().path("capability").asText()).isEqualTo(capability.name());
            });
        } else {
            assertThat(use.get()).isNotNull().isNotEqualTo(List.of());
        }
    }

    @Test
    void aTransactionThatIsSilentForTooLongLosesItsRowsAndItsWrites() {
        assumeTrue(!open.url.startsWith("mongodb"), "Only an SQL server can end a silent transaction");
        Table leases = open.table("lease");
        open.insert("lease", "[{'n':1}]");

        assertThatThrownBy(() -> records.transact(frozen -> {
                    frozen.delete(leases, Condition.TRUE);
                    frozen.limitSilence(Duration.ofMillis(100));
                    return records.transact(other -> other.lock(leases, Condition.TRUE, Transaction.Intent.UPDATE, 1));
                }))
                .isInstanceOfSatisfying(
                        PlinthException.class,
                        refusal -> assertThat(refusal.code()).isEqualTo(ErrorCode.UNAVAILABLE));
        assertThat(open.rows("lease")).hasSize(1);
    }

    @Test
    void aCommittedReaderShowsNoWriteThatIsThenUndone() {
        Table table = open.table("copied");
        open.insert("copied", "[{'n':1},{'n':2}]");
        List<JsonNode> committed = open.rows("copied");
        Reader reader = records.openCommittedReader();
        CompletableFuture<List<JsonNode>> seen = new CompletableFuture<>();

        assertRefused(
                ErrorCode.CONFLICT,
                () -> records.transact(undone -> {
                    undone.update(
                            table, List.of(table.column("n").orElseThrow()), List.<Object[]>of(new Object[] {1L, 9L}));
                    undone.delete(table, Condition.equal(table.key().getFirst(), 2L));
                    OpenStore.insert(undone, table, Json.read("[{\"n\":3}]"));
                    seen.completeAsync(() -> OpenStore.rows(reader, table, Condition.TRUE));
                    // A store may make the reader wait, so the write cannot wait for it for ever.
                    seen.copy()
                            .completeOnTimeout(List.of(), 500, TimeUnit.MILLISECONDS)
                            .join();
                    throw ErrorCode.CONFLICT.because("Undone.");
                }));

        assertThat(seen.join()).isEqualTo(committed);
    }

    @Test
    void everyKindComesBackAsItWasGivenAndFindsItsOwnRow() {
        JsonNode given = Json.read(OpenStore.text("""
                [{'id':1,'big':-9223372036854775808,'exact':0.000000000000000000000000000001,'ratio':1.0E-300,'money':123456789123456.12345,'flag':false,
                  'words':'😀 \\\\ %_ ','key':'00000000-0000-4000-8000-00000000000a','day':'0001-01-01','at':'0001-01-01T00:00:00.000001Z',
                  'doc':{'$a.b':[12345678901234567890.123456789,null,'😀']},'look':[0.25,-1.5]},
                 {'id':2,'big':9223372036854775807,'exact':1234567890123456789012345678901,'ratio':0.1,'money':-0.00001,'flag':true,
                  'words':'','key':'ffffffff-ffff-4fff-bfff-ffffffffffff','day':'9999-12-31','at':'9999-12-31T23:59:59.999999Z',
                  'doc':'text','look':[1.5,2.5]}]"""));
        Table table = open.table("kinds");

        List<Row> stored = records.transact(transaction -> OpenStore.insert(transaction, table, given));

        assertThat(stored).map(OpenStore::json).containsExactlyElementsOf(given);
        assertThat(open.rows("kinds")).containsExactlyElementsOf(given);
        for (Column column : table.columns()) {
            if (column.kind().isOrdered() && !column.keptByClock()) {
                stored.forEach(row -> assertThat(matching(table, Condition.equal(column, row.value(column))))
                        .as(column.name())
                        .containsExactly(OpenStore.json(row)));
            }
        }
    }

    @Test
    void manyRowsKeepTheirOrderAndKeysGoOnFromTheHighestEverGiven() {
        Table table = open.table("many");
        Column id = table.key().getFirst();
        Column n = table.column("n").orElseThrow();
        List<Object> keys =
                LongStream.rangeClosed(1, 70_000).<Object>mapToObj(key -> key).toList();

        List<Row> stored = records.transact(transaction -> OpenStore.insert(
                transaction,
                table,
                Json.tree(
                        keys.stream().limit(1_300).map(key -> Map.of("n", key)).toList())));
        assertThat(stored).hasSize(1_300).allMatch(row -> row.value(id).equals(row.value(n)));

        open.insert("many", "[{'id':70000}]");
        records.transact(transaction -> {
            transaction.delete(table, Condition.in(id, keys));
            return table;
        });
        assertThat(open.insert("many", "[{'n':0}]").getFirst().key()).containsExactly(70_001L);
        assertThat(open.rows("many")).hasSize(1);
    }

    @Test
    void aUniqueIsExactAndAllowsManyNulls() {
        open.insert("tag", "[{'code':'a'},{'code':'A'},{'code':'a '},{'code':'á'},{'code':null},{'code':null}]");

        assertThatThrownBy(() -> open.insert("tag", "[{'code':'new'},{'code':'a '}]"))
                .isInstanceOfSatisfying(PlinthException.class, refusal -> {
                    assertThat(refusal.code()).isEqualTo(ErrorCode.UNIQUE_VIOLATION);
                    assertThat(refusal.details().path("fields")).hasToString("[\"code\"]");
                });
        assertThat(open.rows("tag")).hasSize(6);
    }

    @Test
    void aReferenceNeedsItsRowAndRowsThatReferToEachOtherGoTogether() {
        Table table = open.table("node");
        assertRefused(ErrorCode.FOREIGN_KEY_VIOLATION, () -> open.insert("node", "[{'parentId':99}]"));
        open.insert("node", "[{'id':3,'parentId':3},{'id':2,'parentId':3},{'id':1,'parentId':2}]");

        records.transact(transaction -> {
            transaction.delete(table, Condition.in(table.key().getFirst(), List.of(1L, 2L, 3L)));
            return table;
        });

        assertThat(open.rows("node")).isEmpty();
    }

    @Test
    void textAndJsonAreMatchedAsTheyAreInMemory() {
        List<String> words = List.of(
                "Straße",
                "STRASSE",
                "e\u0301cole",
                "ÉCOLE",
                "Ёж",
                "йод",
                "иод",
                "Ǆ",
                "\u212Bngström",
                "ｆ",
                "が",
                "か",
                "한",
                "\u1112\u1161\u11AB",
                "😀",
                "😁",
                "a\nb",
                ".*[x]^$",
                "Øre");
        Table table = open.table("found");
        List<Row> rows = records.transact(transaction -> OpenStore.insert(
                transaction,
                table,
                Json.tree(words.stream()
                        .map(word ->
                                Map.of("words", word, "doc", Map.of("a.b", List.of(word, Map.of("0", word.length())))))
                        .toList())));
        Column doc = table.column("doc").orElseThrow();

        Stream<Condition> onText = words.stream()
                .flatMap(word -> Stream.of(TextMatch.Place.values())
                        .map(place ->
                                new Condition.Matches(table.column("words").orElseThrow(), TextMatch.of(place, word))));
        Stream<Condition> onJson = words.stream()
                .flatMap(word -> Stream.of(
                        new Condition.InsideJson(
                                doc, List.of("a.b", "0"), new JsonPredicate.OneOf(List.of(Json.tree(word)))),
                        new Condition.InsideJson(doc, List.of("a.b", "0", "0"), new JsonPredicate.Absent()),
                        new Condition.InsideJson(
                                doc,
                                List.of("a.b", "1", "0"),
                                new JsonPredicate.Ordered(Comparison.LESS, Json.tree(word.length())))));
        // Only digits are a position in a list, whatever else a server would read as a number.
        Stream<Condition> onPositions = Stream.of("1", "01", "-1", "+1", " 1", "-0")
                .map(step -> new Condition.InsideJson(doc, List.of("a.b", step), new JsonPredicate.Absent()));

        Stream.of(onText, onJson, onPositions)
                .flatMap(conditions -> conditions)
                .distinct()
                .forEach(condition -> assertThat(matching(table, condition))
                        .as("%s", condition)
                        .isEqualTo(rows.stream()
                                .filter(row -> RowMatcher.matches(condition, row))
                                .map(OpenStore::json)
                                .toList()));
    }

    @Test
    void aFailedTransactionKeepsNeitherItsRowsNorItsEvents() {
        Table table = open.table("note");
        List<JsonNode> before = open.rows("note");

        assertRefused(
                ErrorCode.CONFLICT,
                () -> records.transact(transaction -> {
                    OpenStore.insert(transaction, table, Json.read("[{\"n\":1}]"));
                    transaction.append(entry(table.id(), "lost"));
                    throw ErrorCode.CONFLICT.because("Given up.");
                }));

        assertThat(open.rows("note")).isEqualTo(before);
        assertThat(records.outbox().settledHead(table.id()).await()).hasValue(0);
    }

    @Test
    void anEntryThatCommitsLateIsNumberedLateAndHistoryIsSparedWhileItIsNeeded() {
        long tableId = open.table("tag").id();
        Outbox outbox = records.outbox();

        records.transact(slow -> {
            slow.append(entry(tableId, "slow"));
            slow.reader().count(open.table("tag"), Condition.TRUE).await();
            elsewhere(() -> records.transact(quick -> {
                quick.append(entry(tableId, "quick"));
                return quick;
            }));
            return elsewhere(outbox::number);
        });
        assertThat(outbox.settledHead(tableId).await()).isEmpty();
        outbox.number();

        assertThat(outbox.read(tableId, 0, 10))
                .map(batch -> batch.first() + new String(batch.lines(), UTF_8))
                .containsExactly("1quick\n", "2slow\n");
        assertThat(outbox.heads()).containsEntry(tableId, 2L);
        outbox.trim(Instant.now().plusSeconds(60), Map.of(tableId, 1L), Instant.EPOCH);
        assertThat(outbox.read(tableId, 0, 10)).map(Outbox.Batch::first).containsExactly(2L);
    }

    @Test
    @Needs(Capability.TRANSACTIONS)
    void aConsistentReadDoesNotSeeWhatCommitsMeanwhile() {
        Table table = open.table("note");

        List<Long> counts = records.readConsistently(reader -> {
            long first = reader.count(table, Condition.TRUE).await();
            elsewhere(() -> open.insert("note", "[{'n':1}]"));
            return List.of(first, reader.count(table, Condition.TRUE).await());
        });

        assertThat(counts).containsOnly(open.rows("note").size() - 1L);
    }

    @Test
    void aChangeIsKeptWholeOrNotAtAllAndThenRefusesStaleWriters() {
        Library.fill(open);
        Table stale = open.table("book");

        assertRefused(
                ErrorCode.CONFLICT,
                () -> open.change(Library::rearrange, () -> {
                    throw ErrorCode.CONFLICT.because("Given up.");
                }));
        assertThat(Library.contents(open)).isEqualTo(Library.BEFORE);
        assertThat(open.store
                        .schema()
                        .<Optional<String>>change(
                                change -> change.ledger("tests").get("version")))
                .isEmpty();

        open.change(Library::rearrange, () -> {});
        assertRefused(
                ErrorCode.SCHEMA_CHANGED,
                () -> records.transact(
                        transaction -> OpenStore.insert(transaction, stale, Json.read("[{\"title\":\"Late\"}]"))));
        assertRefused(ErrorCode.FOREIGN_KEY_VIOLATION, () -> open.insert("book", "[{'authorId':9}]"));
        assertRefused(ErrorCode.UNIQUE_VIOLATION, () -> open.insert("writer", "[{'born':'Ann'}]"));
        assertThat(Library.contents(open)).isEqualTo(Library.AFTER);
    }

    private static List<JsonNode> matching(Table table, Condition where) {
        return records.readConsistently(reader -> OpenStore.rows(reader, table, where));
    }

    private static Outbox.Entry entry(long tableId, String line) {
        return new Outbox.Entry(tableId, 1, (line + "\n").getBytes(UTF_8), null);
    }

    /** On another thread, and so outside the caller's transaction. */
    private static <T> T elsewhere(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work).join();
    }
}
