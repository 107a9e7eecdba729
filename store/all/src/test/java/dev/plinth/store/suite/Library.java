package dev.plinth.store.suite;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import java.util.stream.Stream;

/** Three related tables, and one change to them that has a step of nearly every kind. */
final class Library {
    static final String TABLES = """
            'author':{'columns':[{'name':'name','type':'varchar','isNullable':false},{'name':'born','type':'int'},
                {'name':'note','type':'text','isNullable':false}],'uniques':[['name']]},
            'book':{'columns':[{'name':'title','type':'varchar'},{'name':'code','type':'varchar'}],'indexes':[['title']],
                'relations':[{'propertyName':'author','type':'many-to-one','targetTable':'author'}]},
            'loan':{'relations':[{'propertyName':'book','type':'many-to-one','targetTable':'book'}]}""";

    static final String BEFORE = """
            [[{'id':1,'name':'Ann','born':1950,'note':'kept'}],[{'id':1,'title':'Tides','code':'7.0','authorId':1}],[{'id':1,'bookId':1}]]""";

    static final String AFTER =
            "[[{'id':1,'born':'Ann','name':'1950'}],[{'id':1,'title':'Tides','code':7,'authorId':1}]]";

    private Library() {}

    static void fill(OpenStore open) {
        open.insert("author", "[{'name':'Ann','born':1950,'note':'kept'}]");
        open.insert("book", "[{'title':'Tides','code':'7.0','authorId':1}]");
        open.insert("loan", "[{'bookId':1}]");
    }

    /** Swaps two names, converts two columns, widens a key that is referred to and an indexed text, and drops a column and a table. */
    static void rearrange(ObjectNode tables) {
        ObjectNode name = OpenStore.column(tables, "author", "name");
        OpenStore.column(tables, "author", "born").put("name", "name").put("type", "text");
        name.put("name", "born");
        ((ArrayNode) tables.at("/author/indexes/0/fields")).removeAll().add("born");
        OpenStore.column(tables, "author", "id").put("type", "bigint");
        ((ArrayNode) tables.at("/author/columns"))
                .removeIf(column -> column.get("name").asText().equals("note"));
        ((ObjectNode) tables.get("author")).put("name", "writer");
        OpenStore.column(tables, "book", "title").put("type", "text");
        OpenStore.column(tables, "book", "code").put("type", "int");
        tables.remove("loan");
    }

    /** The rows of those tables that the catalog has. */
    static String contents(OpenStore open) {
        Catalog catalog = open.catalog();
        return Stream.of("author", "writer", "book", "loan")
                .filter(name -> catalog.find(Database.DEFAULT, name).isPresent())
                .map(open::rows)
                .map(Json::tree)
                .map(JsonNode::toString)
                .collect(joining(",", "[", "]"))
                .replace('"', '\'');
    }
}
