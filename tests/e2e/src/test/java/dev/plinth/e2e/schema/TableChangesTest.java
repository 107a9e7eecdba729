package dev.plinth.e2e.schema;

import static dev.plinth.e2e.schema.Schemas.TABLES;
import static dev.plinth.e2e.schema.Schemas.json;
import static dev.plinth.e2e.schema.Schemas.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.store.Capability;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestStore;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag(TestStore.EVERY_STORE)
class TableChangesTest {
    private final Schemas schema = Schemas.inNewDatabase();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'name':'t','columns':[{'name':'a','type':'string'}]} | $.columns[0].type
            {'name':'t','columns':{}} | must be an array
            {'columns':[]} | $.name
            {'name':'t','columns':[{'name':'a','type':'int'},{'name':'A','type':'int'}]} | two fields
            {'name':'t','columns':[{'name':'expand','type':'int'}]} | meaning of its own
            {'name':'t','columns':[{'name':'xmin','type':'int'}]} | meaning of its own
            {'name':'яяяяяяяяяяяяяяяяяяяяяяяяяяяяяяяя'} | 63 bytes
            {'name':'plinth_index_1'} | reserved
            {'name':'t','columns':[{'name':'a','type':'int','defaultValue':'x'}]} | defaultValue
            {'name':'t','columns':[{'name':'a','type':'enum'}]} | list of choices
            {'name':'t','columns':[{'name':'a','type':'text','options':{'pattern':'('}}]} | regular expression
            {'name':'t','columns':[{'name':'a','type':'json','isPrimary':true}]} | key
            {'name':'t','columns':[{'name':'a','type':'text','isEncrypted':true}],'indexes':[['a']]} | encrypted
            {'name':'t','uniques':[['nothing']]} | nothing
            {'name':'t','listRule':'nothing = 1'} | listRule
            {'name':'t','listRule':'id = @request.auth.nothing'} | nothing
            {'name':'t','createRule':'@request.body.nothing = 1'} | nothing
            {'name':'t','fieldRules':{'editor':['nothing']}} | fieldRules
            {'name':'t','ttl':{'column':'id'}} | no time
            {'name':'t','views':[{'slug':'v','sql':'DELETE FROM t'}]} | SELECT
            {'name':'t','relations':[{'propertyName':'r','type':'many-to-one','targetTable':'_data_journal'}]} | no table
            {'name':'t','relations':[{'propertyName':'r','type':'one-to-many','targetTable':'t','mappedBy':'x'}]} | mappedBy
            {'name':'t','isSingleRecord':true,'columns':[{'name':'a','type':'int','isNullable':false}]} | defaultValue
            """)
    void refusesATableThatCannotWork(String table, String reason) {
        schema.client().post(TABLES, text(table)).expectError(400, "INVALID_SCHEMA", reason);
        assertThat(schema.portable()).isEmpty();
    }

    @Test
    void isForAdminsAndProtectsTheSystemTables() {
        TestServer.shared().anonymous().get(TABLES).expect(401);
        TestServer.shared()
                .newUser()
                .client()
                .post(TABLES, text("{'name':'t'}"))
                .expect(403);
        schema.client().post(TABLES, text("{'name':'User_Definition'}")).expectError(409, "CONFLICT");
        schema.client().get(TABLES + "/_data_journal").expect(404);
        schema.client().delete(TABLES + "/user_definition").expect(400);
        schema.changeField("user_definition", "isAdmin", "{'writeRule':''}")
                .expectError(400, "INVALID_SCHEMA", "built in");
        assertThat(schema.columns("user_definition")).contains("email").doesNotContain("password");
    }

    @Test
    void givesEveryTypeItsDefaultInRowsThatExist() {
        schema.create("{'name':'t'}");
        schema.insert("t", "{}");
        JsonNode defaults = json("""
                {'int':1,'bigint':9007199254740993,'float':1.5,'decimal':0.10,'boolean':true,'varchar':'it^s \\\\','text':'$1','richtext':'é\\n🎉','code':'',
                 'uuid':'018f0000-0000-7000-8000-000000000000','date':'2024-02-29','datetime':'2024-02-29T10:00:00.000Z','enum':'a','array-select':['a'],'json':{'k':[1]}}""");
        ArrayNode columns = Json.array();
        defaults.forEachEntry((type, value) -> columns.addObject()
                .put("name", type)
                .put("type", type)
                .put("isNullable", false)
                .<ObjectNode>set("defaultValue", value)
                .set("options", type.matches("enum|array-select") ? json("['a']") : null));
        schema.patchConfirmed("t", Map.of("columns", columns)).ok();
        JsonNode row = schema.rows("t").get(0);
        defaults.forEachEntry(
                (type, value) -> assertThat(row.get(type)).as(type).isEqualTo(value));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'type':'int' | 7 | {'type':'bigint'} | false | 7
            'type':'int' | 7 | {'type':'varchar'} | false | 7
            'type':'varchar' | '12' | {'type':'int'} | true | 12
            'type':'decimal' | 3.0 | {'type':'int'} | true | 3
            'type':'float' | 1200 | {'type':'text'} | false | 1200
            'type':'float' | 0.0001 | {'type':'text'} | false | 0.0001
            'type':'float' | -0.00001 | {'type':'text'} | false | -1e-05
            'type':'float' | 1.5e15 | {'type':'text'} | false | 1.5e+15
            'type':'float' | 1.5e15 | {'type':'bigint'} | true | 1500000000000000
            'type':'boolean' | true | {'type':'int'} | true | 1
            'type':'int' | 0 | {'type':'boolean'} | true | false
            'type':'date' | '2024-02-29' | {'type':'datetime'} | false | 2024-02-29T00:00:00.000Z
            'type':'datetime' | '2024-02-29T23:30:00Z' | {'type':'date'} | true | 2024-02-29
            'type':'datetime' | '2024-02-29T23:30:00Z' | {'type':'text'} | false | 2024-02-29T23:30:00.000Z
            'type':'text' | '[1,2]' | {'type':'json'} | true | [1,2]
            'type':'json' | 'plain' | {'type':'text'} | true | plain
            'type':'enum','options':['a'] | 'a' | {'options':['a','b']} | false | a
            'type':'enum','options':['a'] | 'a' | {'type':'array-select'} | false | ['a']
            'type':'text' | 'abc' | {'type':'varchar','options':{'length':3}} | true | abc
            """)
    void retypes(String type, String value, String change, boolean challenged, String expected) {
        schema.create("{'name':'t','columns':[{'name':'a'," + type + "}]}");
        schema.insert("t", "{'a':" + value + "}");
        schema.insert("t", "{}");
        Response plan = schema.client().patch(TABLES + "/t?dryRun=true", schema.withField("t", "a", change));
        assertThat(plan.ok().get("requiresConfirmation").asBoolean()).isEqualTo(challenged);
        schema.changeField("t", "a", change).ok();
        assertThat(schema.values("t", "a")).containsExactly(text(expected), "null");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'columns':[{'name':'a','isNullable':false}]} | 1
            {'columns':[{'name':'a','options':{'length':2}}]} | 2
            {'columns':[{'name':'a','type':'int'}]} | 3
            {'columns':[{'name':'a','type':'enum','options':['abc']}]} | 2
            {'columns':[{'name':'a','isEncrypted':true}]} | 4
            {'columns':[{'name':'a'},{'name':'b','type':'int','isNullable':false}]} | 5
            {'columns':[{'name':'a'},{'name':'b','type':'int'}],'uniques':[['a']]} | 2
            {'isSingleRecord':true} | 5
            """)
    void countsTheRowsInTheWayAndChangesNothing(String change, int rows) {
        JsonNode before = schema.create("{'name':'t','columns':[{'name':'a','type':'varchar'}]}");
        Stream.of("'abc'", "'abc'", "'.5'", "'7'", "null").forEach(value -> schema.insert("t", "{'a':" + value + "}"));
        Response refusal = schema.patchConfirmed("t", change).expectError(409, "SCHEMA_CONFLICT", rows + " row");
        assertThat(refusal.at("/details/affectedRows").asInt()).isEqualTo(rows);
        assertThat(schema.get("t")).isEqualTo(before);
        assertThat(schema.values("t", "a")).containsExactly("abc", "abc", ".5", "7", "null");
    }

    @Test
    void aPairIsGoodForOneChangeOneVersionAndOneAdmin() {
        schema.create("{'name':'t','columns':[{'name':'a','type':'int'},{'name':'b','type':'int'}]}");
        schema.insert("t", "{'a':1}");
        schema.insert("t", "{'b':1}");
        String dropA = text("{'columns':[{'name':'b'}]}");
        Response challenge = schema.patch("t", dropA).expectError(422, "SCHEMA_CONFIRM_REQUIRED");
        assertThat(challenge
                        .at("/details")
                        .<ObjectNode>deepCopy()
                        .retain("confirmTtlMs", "removedColumns", "removedRelationsCount", "affectedRows"))
                .isEqualTo(json(
                        "{'confirmTtlMs':300000,'removedColumns':['a'],'removedRelationsCount':0,'affectedRows':1}"));
        Client paired = Schemas.withPair(schema.client(), challenge);
        User other = TestServer.shared().newUser();
        schema.client()
                .patch("/api/user_definition/" + other.id(), Map.of("isAdmin", true))
                .ok();
        String otherToken =
                TestServer.shared().login(other.email(), other.password()).token();

        paired.patch(TABLES + "/t", text("{'columns':[{'name':'a'}]}")).expect(422);
        paired.delete(TABLES + "/t").expect(422);
        paired.withToken(otherToken).patch(TABLES + "/t", dropA).expect(422);
        paired.withHeader(
                        "x-schema-confirm-token",
                        "9" + challenge.at("/details/confirmToken").asText())
                .patch(TABLES + "/t", dropA)
                .expect(422);
        schema.create("{'name':'other'}");
        Response renewed = paired.patch(TABLES + "/t", dropA).expect(422);
        assertThat(schema.columns("t")).contains("a", "b");

        Schemas.withPair(schema.client(), renewed).patch(TABLES + "/t", dropA).ok();
        assertThat(schema.columns("t")).containsExactly("id", "b", "createdAt", "updatedAt");
    }

    @Test
    void whatNamesAFieldFollowsItsRenameAndPreventsItsDrop() {
        schema.create("{'name':'author','columns':[{'name':'name','type':'text'}]}");
        schema.create("""
                {'name':'post','columns':[{'name':'name','type':'text'},{'name':'until','type':'datetime'}],
                 'relations':[{'propertyName':'by','type':'many-to-one','targetTable':'author'}],
                 'indexes':[['name','by']],'ttl':{'column':'until'},'fieldRules':{'*':['name','byId']},
                 'listRule':'by.name = ^name^ && name != null','createRule':{'by':{'name':{'_eq':'@request.body.name'}}},
                 'views':[{'slug':'saved','filter':'by.name != null','sort':'-name'}]}""");
        schema.insert("post", "{'name':'Hello','by':{'name':'Ann'}}");

        schema.changeField("author", "name", "{'name':'full name'}").ok();
        schema.changeField("post", "name", "{'name':'title'}").ok();
        schema.changeField("post", "until", "{'name':'expires'}").ok();
        schema.changeField("post", "by", "{'propertyName':'owner'}").ok();
        schema.patch("author", "{'name':'person'}").ok();

        assertThat(schema.get("post").retain("indexes", "ttl", "fieldRules", "listRule"))
                .isEqualTo(json("""
                {'indexes':[['title','owner']],'ttl':{'column':'expires'},'fieldRules':{'*':['title','ownerId']},
                 'listRule':'owner.`full name` = ^name^ && title != null'}"""));
        assertThat(schema.get("post").get("createRule").asText())
                .isEqualTo(text("{'owner':{'`full name`':{'_eq':'@request.body.title'}}}"));
        String views = "/api/collections/post/records/views/";
        assertThat(schema.client()
                        .get(views + "saved")
                        .ok()
                        .at("/items/0/title")
                        .asText())
                .isEqualTo("Hello");

        schema.patchConfirmed("person", "{'columns':[]}").expectError(400, "INVALID_SCHEMA", "listRule of post");
        schema.patchConfirmed("post", "{'columns':[{'name':'expires'}]}")
                .expectError(400, "INVALID_SCHEMA", "index (title, owner)");
        schema.client().delete(TABLES + "/person").expectError(400, "INVALID_SCHEMA", "post.owner");
        schema.patch("post", "{'listRule':null,'createRule':null}").ok();
        schema.patchConfirmed("person", "{'columns':[]}").expectError(400, "INVALID_SCHEMA", "view saved");
        schema.client().delete("/api/collections/post/views/post_view_saved").expect(204);
        schema.patchConfirmed("person", "{'columns':[]}").ok();
    }

    @Test
    @Needs(Capability.SQL_VIEWS)
    void anSqlViewFollowsARenameAndPreventsADrop() {
        schema.create("{'name':'author','columns':[{'name':'name','type':'text'}]}");
        schema.create("""
                {'name':'post','columns':[{'name':'name','type':'text'}],
                 'relations':[{'propertyName':'by','type':'many-to-one','targetTable':'author'}],
                 'views':[{'slug':'joined','sql':'SELECT p.name, a.name AS writer FROM post p JOIN author a ON a.id = p.byId'}]}""");
        schema.insert("post", "{'name':'Hello','by':{'name':'Ann'}}");

        schema.changeField("author", "name", "{'name':'full name'}").ok();
        schema.changeField("post", "name", "{'name':'title'}").ok();
        schema.changeField("post", "by", "{'propertyName':'owner'}").ok();
        schema.patch("author", "{'name':'person'}").ok();

        assertThat(schema.client()
                        .get("/api/collections/post/records/views/joined")
                        .ok()
                        .at("/items/0"))
                .isEqualTo(json("{'title':'Hello','writer':'Ann'}"));
        schema.patchConfirmed("person", "{'columns':[]}").expectError(400, "INVALID_SCHEMA", "view joined");
    }

    @Test
    @Needs(Capability.SQL_VIEWS)
    void aViewOfSomethingMissingWarns() {
        Response saved = schema.client()
                .post(TABLES, text("{'name':'t','colour':1,'views':[{'slug':'v','sql':'SELECT x FROM later'}]}"));
        assertThat(saved.ok().get("warnings").toString()).contains("$.colour", "view v of t");
        assertThat(schema.client()
                        .get("/api/collections/t/views")
                        .at("/views/0/name")
                        .asText())
                .isEqualTo("t_view_v");
    }

    @Test
    void swapsNamesAndRetypesAKeyThatOthersReferTo() {
        schema.create("{'name':'tag','columns':[{'name':'a','type':'text'},{'name':'b','type':'text'}]}");
        schema.create(
                "{'name':'note','relations':[{'propertyName':'main','type':'one-to-one','targetTable':'tag'},{'propertyName':'tags','type':'many-to-many','targetTable':'tag'}]}");
        schema.insert("tag", "{'a':'first','b':'second'}");
        schema.insert("note", "{'main':1,'tags':[1]}");
        ObjectNode swapped = schema.withField("tag", "id", "{'type':'varchar'}");
        ((ObjectNode) swapped.at("/columns/1")).put("name", "b");
        ((ObjectNode) swapped.at("/columns/2")).put("name", "a");
        schema.client().patch(TABLES + "/tag", swapped).ok();
        JsonNode note = schema.rows("note", "expand", "main,tags").get(0);
        assertThat(List.of(note.at("/main"), note.at("/expand/main/a"), note.at("/expand/tags/0/b")))
                .containsExactly(json("'1'"), json("'second'"), json("'first'"));
    }

    @Test
    void declaresARelationFromEitherSide() {
        schema.create("{'name':'line'}");
        schema.create(
                "{'name':'order','relations':[{'propertyName':'lines','type':'one-to-many','targetTable':'line','inversePropertyName':'order','onDelete':'CASCADE'}]}");
        schema.insert("order", "{'lines':[{},{}]}");
        schema.changeField("order", "lines", "{'propertyName':'items'}").ok();
        assertThat(schema.rows("order", "expand", "items").at("/0/expand/items"))
                .hasSize(2);
        assertThat(schema.patch("line", "{'relations':[]}")
                        .expect(422)
                        .at("/details/removedRelationsCount")
                        .asInt())
                .isEqualTo(1);
    }

    @Test
    void derivesNamesThatFitFromLongOnes() {
        String table = "t".repeat(60);
        String relation = "я".repeat(31);
        schema.create(
                "{'name':'%s','relations':[{'propertyName':'%s','type':'many-to-many','targetTable':'%1$s'},{'propertyName':'%2$sx','type':'many-to-one','targetTable':'%1$s'}]}"
                        .formatted(table, relation));
        schema.insert(table, "{}");
        assertThat(schema.insert(table, "{'" + relation + "':[1]}").get(relation))
                .isEqualTo(json("[1]"));
    }

    @Test
    void aSingleRecordTableHasItsRow() {
        schema.create(
                "{'name':'setting','isSingleRecord':true,'columns':[{'name':'theme','type':'text','defaultValue':'dark'}]}");
        assertThat(schema.values("setting", "theme")).containsExactly("dark");
    }

    @Test
    void aCollectionIsATableAndSurvivesBeingSentBack() {
        Client admin = schema.client();
        admin.post("/api/collections", text("""
                {'name':'posts','fields':[{'name':'id','type':'number','primary':true},{'name':'slug','type':'text','required':true},
                  {'name':'mail','type':'email'},{'name':'n','type':'number','options':{'min':0}},{'name':'kinds','type':'select','options':{'values':['a','b'],'maxSelect':2}},
                  {'name':'parent','type':'relation','options':{'toCollection':'posts'}}],
                 'options':'{\\'indexes\\':[{\\'name\\':\\'by_slug\\',\\'type\\':\\'unique\\',\\'fields\\':[\\'slug\\']}]}'}""")).expect(201);
        assertThat(schema.insert("posts", "{'id':'mine','slug':'a','kinds':['b']}")
                        .has("created"))
                .isTrue();
        admin.post("/api/collections/posts/records", text("{'slug':'a'}")).expect(409);
        admin.post("/api/collections/posts/records", text("{'slug':'b','mail':'no'}"))
                .expect(400);
        ObjectNode collection = (ObjectNode) admin.get("/api/collections/posts").ok();
        assertThat(admin.patch("/api/collections/posts?dryRun=true", collection).at("/steps"))
                .isEqualTo(json("[]"));

        ((ObjectNode) collection.at("/schema/0")).put("name", "path");
        assertThat(admin.patch("/api/collections/" + collection.get("id"), collection)
                        .ok()
                        .at("/options/indexes/0"))
                .isEqualTo(json("{'name':'by_slug','fields':['path'],'type':'unique'}"));
        assertThat(admin.patch("/api/collections/posts", text("{'options':{'views':{'all':{}}}}"))
                        .ok()
                        .at("/options/indexes"))
                .hasSize(1);
        Schemas.confirmed(admin, client -> client.delete("/api/collections/posts"))
                .expect(204);
        admin.get("/api/collections/posts/records").expect(404);
    }
}
