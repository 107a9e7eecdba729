package dev.plinth.schema.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableDefinition;
import java.util.Optional;

/** Builds the change to one table from single additions, modifications and removals. Names are those it has now. */
public final class TablePatch {
    private final ObjectNode current;
    private final ObjectNode patch = Json.object();

    public TablePatch(Catalog catalog, TableDefinition table) {
        this.current = TableDocument.write(catalog, table);
    }

    public ObjectNode json() {
        return patch;
    }

    public boolean has(FieldList list, String name) {
        return idOf(list, name).isPresent();
    }

    /** It is new even if it takes the name of one that is removed. */
    public void add(FieldList list, ObjectNode item) {
        items(list).add(item.deepCopy().put("id", ItemEdit.NEW));
    }

    public void modify(FieldList list, String name, ObjectNode changes) {
        JsonNode id = idOf(list, name).orElseThrow();
        items(list)
                .valueStream()
                .filter(item -> id.equals(item.get("id")))
                .forEach(item -> ((ObjectNode) item).setAll(changes.deepCopy().<ObjectNode>without("id")));
    }

    public void remove(FieldList list, String name) {
        JsonNode id = idOf(list, name).orElseThrow();
        items(list).removeIf(item -> id.equals(item.get("id")));
    }

    private Optional<JsonNode> idOf(FieldList list, String name) {
        return current.get(list.key())
                .valueStream()
                .filter(item -> item.get(list.nameKey()).asText().equals(name))
                .<JsonNode>map(item -> item.get("id"))
                .findFirst();
    }

    /** An item that gives only its id stays as it is. */
    private ArrayNode items(FieldList list) {
        if (!patch.has(list.key())) {
            ArrayNode items = patch.putArray(list.key());
            current.get(list.key()).forEach(item -> items.addObject().set("id", item.get("id")));
        }
        return patch.withArrayProperty(list.key());
    }
}
