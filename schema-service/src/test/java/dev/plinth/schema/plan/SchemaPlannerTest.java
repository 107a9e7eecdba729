package dev.plinth.schema.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableName;
import dev.plinth.schema.TestCatalog;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchemaPlannerTest {
    private final TestCatalog schema = new TestCatalog();

    @BeforeEach
    void createTables() {
        schema.create("{'name':'author'}");
        schema.create("""
                {'name':'book','columns':[{'name':'title','type':'varchar'},{'name':'pages','type':'int'}],
                 'relations':[{'propertyName':'author','type':'many-to-one','targetTable':'author'}]}""");
    }

    @Test
    void aRenameIsOneStepAndLosesNothing() {
        SchemaPlan plan = schema.changeColumn("book", "title", "{'name':'heading'}");

        assertThat(steps(plan)).containsExactly("rename column book.title to heading");
        assertThat(plan.losses()).isEmpty();
        assertThat(plan.after().version()).isEqualTo(plan.before().version() + 1);
    }

    @Test
    void aChangeOfRulesNeedsNoStep() {
        SchemaPlan plan = schema.change("book", "{'listRule':'pages > 1'}");

        assertThat(plan.changesNothing()).isFalse();
        assertThat(plan.steps()).isEmpty();
    }

    @Test
    void aColumnThatIsLeftOutIsALoss() {
        ObjectNode book = schema.document("book");
        book.withArrayProperty("columns")
                .removeIf(column -> column.get("name").asText().equals("pages"));

        SchemaPlan plan = schema.change("book", book);

        assertThat(steps(plan)).containsExactly("drop column book.pages");
        assertThat(plan.losses())
                .containsExactly(new SchemaPlan.Loss(
                        SchemaPlan.Loss.Kind.COLUMN, new TableName(Database.DEFAULT, "book"), "pages"));
    }

    @Test
    void aNewConstraintFirstLooksForRowsThatBreakIt() {
        assertThat(obstacles(schema.changeColumn("book", "pages", "{'isNullable':false}")))
                .containsExactly("with no value for \"pages\", which would be required");
        assertThat(obstacles(schema.change("book", "{'uniques':[['title','pages']]}")))
                .containsExactly("with a duplicated title and pages, which would be unique");
    }

    @Test
    void aForeignKeyFollowsTheTypeOfTheKeyThatItRefersTo() {
        SchemaPlan plan = schema.changeColumn("author", "id", "{'type':'bigint'}");

        assertThat(steps(plan))
                .containsExactly(
                        "change column author.id from required int to required bigint",
                        "change column book.authorId from int to bigint");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            int      | null                         | bigint       | null                        | true
            bigint   | null                         | int          | null                        | false
            int      | null                         | float        | null                        | true
            bigint   | null                         | float        | null                        | false
            int      | null                         | decimal      | {'precision':10}            | true
            int      | null                         | decimal      | {'precision':10,'scale':1}  | false
            decimal  | {'precision':6,'scale':2}    | decimal      | {'precision':8,'scale':3}   | true
            int      | {'min':1}                    | int          | {'min':0}                   | true
            int      | {'min':0}                    | int          | {'min':1}                   | false
            varchar  | null                         | text         | null                        | true
            text     | null                         | varchar      | null                        | false
            uuid     | null                         | varchar      | {'length':36}               | true
            uuid     | null                         | varchar      | {'length':35}               | false
            date     | null                         | datetime     | null                        | true
            datetime | null                         | date         | null                        | false
            enum     | ['a','b']                    | enum         | ['a','b','c']               | true
            enum     | ['a','b']                    | enum         | ['a']                       | false
            enum     | ['a','b']                    | array-select | ['a','b']                   | true
            text     | null                         | enum         | ['a']                       | false
            text     | null                         | json         | null                        | false
            boolean  | null                         | json         | null                        | true
            """)
    void onlyANarrowingCanLoseData(String from, String fromOptions, String to, String toOptions, boolean safe) {
        schema.create("{'name':'t','columns':[{'name':'c','type':'%s','options':%s}]}".formatted(from, fromOptions));

        SchemaPlan plan = schema.changeColumn("t", "c", "{'type':'%s','options':%s}".formatted(to, toOptions));

        assertThat(plan.losses())
                .extracting(SchemaPlan.Loss::kind)
                .isEqualTo(safe ? List.of() : List.of(SchemaPlan.Loss.Kind.NARROWING));
    }

    private static List<String> steps(SchemaPlan plan) {
        return plan.steps().stream()
                .map(planned -> StepText.describe(planned.step()))
                .toList();
    }

    private static List<String> obstacles(SchemaPlan plan) {
        return plan.steps().stream()
                .flatMap(planned -> planned.obstacles().stream())
                .map(SchemaPlan.Obstacle::problem)
                .toList();
    }
}
