package dev.plinth.schema.document;

import static dev.plinth.schema.TestCatalog.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.TestCatalog;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class DocumentsTest {
    private final TestCatalog schema = new TestCatalog();

    @Test
    void aColumnIsWrittenWithEveryKey() {
        schema.create(
                "{'name':'t','columns':[{'name':'price','type':'decimal','options':{'precision':6,'scale':2},'defaultValue':1.50}]}");

        assertThat((JsonNode) schema.column("t", "price").without("id")).isEqualTo(json("""
                {'name':'price','type':'decimal','description':null,'isPrimary':false,'isGenerated':false,
                 'isNullable':true,'isUpdatable':true,'isPublished':true,'isEncrypted':false,'defaultValue':1.50,
                 'options':{'precision':6,'scale':2},'readRule':null,'writeRule':null}"""));
    }

    @ParameterizedTest
    @EnumSource(ColumnType.class)
    void everyTypeSurvivesBeingSentBackInBothFormats(ColumnType type) {
        String options =
                type.handler().hasChoices() ? "['a','b']" : type == ColumnType.VECTOR ? "{'dimensions':3}" : "null";
        schema.create(
                "{'name':'t','columns':[{'name':'c','type':'%s','options':%s}]}".formatted(type.apiName(), options));
        JsonNode collection = Json.read(
                CollectionDocument.write(schema.catalog(), schema.table("t")).toString());

        assertThat(schema.change("t", schema.document("t")).changesNothing()).isTrue();
        assertThat(schema.change("t", asTable(schema.table("t"), collection)).changesNothing())
                .isTrue();
        assertThat(schema.warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            number | {}                             | decimal      | null
            number | {'onlyInt':true,'min':0}       | bigint       | {'min':0}
            email  | {}                             | text         | {'format':'email'}
            date   | {}                             | datetime     | null
            select | {'values':['a']}               | enum         | ['a']
            select | {'values':['a'],'maxSelect':2} | array-select | ['a']
            """)
    void aFieldOfACollectionBecomesAColumn(String field, String options, String type, String columnOptions) {
        schema.create(asTable(
                null, json("{'name':'t','schema':[{'name':'c','type':'%s','options':%s}]}".formatted(field, options))));

        assertThat(schema.column("t", "c").get("type").asText()).isEqualTo(type);
        assertThat(schema.column("t", "c").get("options")).isEqualTo(json(columnOptions));
    }

    @Test
    void aNewTypeKeepsOnlyTheOptionsThatStillMeanTheSame() {
        schema.create("{'name':'t','columns':[{'name':'c','type':'decimal','options':{'precision':4,'min':1}}]}");

        schema.changeColumn("t", "c", "{'type':'int'}");
        assertThat(schema.column("t", "c").get("options")).isEqualTo(json("{'min':1}"));
        schema.changeColumn("t", "c", "{'type':'text'}");
        assertThat(schema.column("t", "c").get("options")).isEqualTo(json("null"));
    }

    @Test
    void anUnknownKeyIsAWarningThatNamesItsPlace() {
        schema.create("{'name':'t','columns':[{'name':'c','type':'int','nullable':false,'options':{'length':3}}]}");

        assertThat(schema.warnings())
                .containsExactly(
                        "$.columns[0].nullable: this key is not known here, and has no effect.",
                        "$.columns[0].options.length: this key is not known here, and has no effect.");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'type':'string'                             | columns[0].type            | one of int, bigint
            'type':'int','isNullable':'perhaps'         | columns[0].isNullable      | true or false
            'type':'int','defaultValue':'x'             | columns[0].defaultValue    | does not fit its column
            'type':'int','options':{'min':2,'max':1}    | columns[0].options         | min is above max
            'type':'text','options':{'pattern':'('}     | columns[0].options.pattern | is no regular expression
            'type':'enum','options':['a','a']           | columns[0].options         | each given once
            'type':'richtext','isGenerated':true        | columns[0].isGenerated     | can be generated
            'type':'date','timestampOf':'create'        | columns[0].type            | datetime or timestamp
            """)
    void aMistakeNamesItsPlace(String keys, String place, String reason) {
        assertThatThrownBy(() -> schema.create("{'name':'t','columns':[{'name':'c',%s}]}".formatted(keys)))
                .isInstanceOf(PlinthException.class)
                .hasMessageStartingWith("$." + place + ": ")
                .hasMessageContaining(reason);
    }

    @Test
    void aFileThatIsNotUnicodeIsReadWithAWarning() {
        List<String> warnings = new ArrayList<>();

        assertThat(DocumentText.decode(new byte[] {'c', 'a', 'f', (byte) 0xE9, '!'}, warnings::add))
                .isEqualTo("café!");
        assertThat(warnings).singleElement().asString().contains("Windows-1252");
    }

    private JsonNode asTable(@Nullable TableDefinition existing, JsonNode collection) {
        return CollectionDocument.toTable(schema.catalog(), existing, schema.input(collection))
                .json();
    }
}
