package dev.plinth.e2e.schema;

import static dev.plinth.e2e.schema.Schemas.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.StartupException;
import dev.plinth.e2e.harness.CapturedLog;
import dev.plinth.e2e.harness.TestServer;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaFilesTest {
    private static final String SNAPSHOT = """
            {'post':{'columns':[{'name':'title','type':'text'},{'name':'old','type':'text'},{'name':'spare','type':'int'}],'indexes':[['old']],
                     'relations':[{'propertyName':'by','type':'many-to-one','targetTable':'person','isNullable':false}]},
             'person':{'columns':[{'name':'name','type':'text'}],'relations':[{'propertyName':'boss','type':'many-to-one','targetTable':'person'}]},
             'scrap':{},
             'user_definition':{'columns':[{'name':'nickname','type':'text'}]}}""";
    private static final String DEFAULTS = """
            {'post':{'title':'Hello','by':1},'person':[{'id':1,'name':'Ann','boss':2},{'id':2,'name':'Bo'}],'role_definition':[{'name':'editor'}]}""";

    @Test
    void aFreshInstallNeverRunsTheDropsAndDeletions() {
        try (TestServer server = serverWith(SNAPSHOT)) {
            file(server, "default-data.json", DEFAULTS);
            file(
                    server,
                    "snapshot-migration.json",
                    "{'tables':[{'_unique':{'name':{'_eq':'post'}},'columnsToRemove':['old']}],'tablesToDrop':['scrap']}");
            file(
                    server,
                    "data-migration.json",
                    "{'_deletedTables':['post'],'role_definition':[{'_unique':{'name':{'_eq':'guest'}},'description':'Reads'}]}");
            Schemas schema = new Schemas(server.start().admin());
            server.restart();

            assertThat(schema.columns("post")).contains("old");
            assertThat(schema.columns("user_definition")).contains("nickname", "email");
            assertThat(schema.rows("scrap")).isEmpty();
            assertThat(schema.values("post", "title")).containsExactly("Hello");
            assertThat(schema.values("person", "boss")).containsExactly("2", "null");
            assertThat(schema.values("role_definition", "name")).containsExactly("editor", "guest");
        }
    }

    @Test
    void eachOperationRunsOnceAndNothingDroppedComesBack() {
        try (TestServer server = serverWith(SNAPSHOT)) {
            file(server, "default-data.json", DEFAULTS);
            Schemas schema = new Schemas(server.start().admin());
            schema.patchConfirmed("post", "{'columns':[{'name':'title'},{'name':'old'}]}")
                    .ok();
            schema.insert("hook_definition", "{'name':'a','collection':'scrap','event':'afterCreate','code':''}");
            schema.insert("hook_definition", "{'name':'b','collection':'post','event':'afterDelete','code':''}");
            file(server, "snapshot-migration.json", """
                    {'tables':[{'_unique':{'name':{'_eq':'post'}},'columnsToRemove':['old','never'],
                       'columnsToModify':[{'from':{'name':'title'},'to':{'name':'heading','isNullable':false}}],
                       'relationsToModify':[{'from':{'propertyName':'by'},'to':{'propertyName':'author'}}]}],'tablesToDrop':['scrap']}""");
            file(
                    server,
                    "data-migration.json",
                    "{'_deletedRecords':[{'table':'person','filter':{'name':{'_eq':'Bo'}}}],'person':[{'_unique':{'id':1},'name':'Anna'}]}");
            server.restart();
            assertThat(schema.columns("post")).containsExactly("id", "heading", "createdAt", "updatedAt");
            assertThat(schema.rows("post", "filter", "authorId = 1")
                            .at("/0/heading")
                            .asText())
                    .isEqualTo("Hello");
            assertThat(schema.values("person", "name")).containsExactly("Anna");
            schema.client().get("/api/scrap").expect(404);
            assertThat(schema.values("hook_definition", "collection")).containsExactly("post");

            schema.insert("person", "{'name':'Bo'}");
            schema.client().patch("/api/person/1", Map.of("name", "Annie")).ok();
            schema.patch("post", "{'columns':[{'name':'heading'},{'name':'old','type':'int'}]}")
                    .ok();
            file(
                    server,
                    "data-migration.json",
                    "{'person':[{'name':'Anna','_unique':{'id':1}},{'_unique':{'name':'Cy'}}],'_deletedRecords':[{'filter':{'name':{'_eq':'Bo'}},'table':'person'}]}");
            file(
                    server,
                    "snapshot.json",
                    SNAPSHOT.replace("{'name':'spare'", "{'name':'extra','type':'int'},{'name':'spare'"));
            server.restart();
            assertThat(schema.values("person", "name")).containsExactly("Annie", "Bo", "Cy");
            assertThat(schema.columns("post"))
                    .containsExactlyInAnyOrder("id", "heading", "old", "extra", "createdAt", "updatedAt");
            schema.client().get("/api/scrap").expect(404);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            snapshot.json | {'a':{},'b':{'columns':[{'name':'x','type':'strnig'}]}} | $.b.columns[0].type
            snapshot.json | {'a':{}, | line 1
            snapshot-migration.json | {'tables':[{'columnsToRemove':['x']}]} | $.tables[0]._unique
            default-data.json | {'a':[1]} | $.a[0]
            data-migration.json | {'_deletedRecords':[{'table':'a','filter':{}}]} | $._deletedRecords[0].filter
            """)
    void aMalformedFileStopsTheStartBeforeAnythingChanges(String name, String content, String place) {
        try (TestServer server = serverWith("{'a':{}}")) {
            file(server, name, content);
            assertThatThrownBy(server::start)
                    .isInstanceOf(StartupException.class)
                    .hasMessageContainingAll(name, place);
            assertThat(server.sql("SELECT FROM pg_tables WHERE tablename = 'a'"))
                    .isEmpty();
        }
    }

    @Test
    void aRefusedDefaultRecordLeavesTheNextStartTheFirst() throws IOException {
        try (TestServer server = serverWith(SNAPSHOT)) {
            file(server, "default-data.json", "{'person':[{'name':'Ann'},{'name':5}]}");
            assertThatThrownBy(server::start).hasMessageContainingAll("default-data.json", "$.person[1]", "name");
            Files.writeString(
                    server.schemaDirectory().resolve("default-data.json"),
                    text("{'person':[{'name':'Zoë'}]}"),
                    StandardCharsets.UTF_16);
            assertThat(new Schemas(server.restart().admin()).values("person", "name"))
                    .containsExactly("Zoë");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void defaultDataThatComesAfterTheFirstStartIsNotPassedOverInSilence(boolean late) {
        try (TestServer server = serverWith(SNAPSHOT)) {
            if (late) {
                server.start();
            }
            file(server, "default-data.json", DEFAULTS);
            server.restart();

            assertThat(CapturedLog.during(server::restart).contains("default-data.json is not loaded"))
                    .isEqualTo(late);
            assertThat(new Schemas(server.admin()).values("person", "name").isEmpty())
                    .isEqualTo(late);
        }
    }

    @Test
    void noFileSetsAPassword() {
        try (TestServer server = serverWith("{}")) {
            file(server, "default-data.json", "{'user_definition':{'email':'a@example.com','password':'long enough'}}");
            assertThatThrownBy(server::start).hasMessageContainingAll("default-data.json", "password", "a secret");
            file(server, "default-data.json", "{}");
            for (String upsert : List.of(
                    "{'_unique':{'email':'a@example.com'},'password':'long enough'}",
                    "{'_unique':{'email':'a@example.com','password':'long enough'}}")) {
                file(server, "data-migration.json", "{'user_definition':" + upsert + "}");
                assertThatThrownBy(server::restart)
                        .hasMessageContainingAll("data-migration.json", "password", "a secret");
            }
        }
    }

    private static TestServer serverWith(String snapshot) {
        return TestServer.create().withSchemaFile("snapshot.json", text(snapshot));
    }

    private static void file(TestServer server, String name, String content) {
        server.withSchemaFile(name, text(content));
    }
}
