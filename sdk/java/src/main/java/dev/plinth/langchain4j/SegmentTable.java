package dev.plinth.langchain4j;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;

/** The requests that a store makes of its table. */
record SegmentTable(ServerApi api, String name) {
    private static final int MOST_WRITES = 1_000;

    /** Within the server's 16 MB, even at three bytes for each character. */
    private static final int MOST_CHARACTERS = 5_000_000;

    void createIfMissing(int dimensions) {
        if (exists()) {
            return;
        }
        try {
            api.post(
                    "/api/table_definition",
                    Segments.tableDefinition(name, dimensions).toString());
        } catch (PlinthStoreException refusal) {
            // Another process may have been quicker.
            if (!exists()) {
                throw refusal;
            }
        }
    }

    void upsert(List<ObjectNode> records) {
        write(records.stream()
                .map(record -> request("PUT", "/records?fields=id").<JsonNode>set("body", record))
                .toList());
    }

    /** Deletes the records that the server finds and that are accepted here, a page at a time. */
    void delete(JsonNode filter, Predicate<JsonNode> accepted) {
        String query = path("/records?skipTotal=true&fields=id,metadata&perPage=" + MOST_WRITES + "&filter=")
                + ServerApi.encode(filter.toString());
        String cursor = "";
        while (cursor != null) {
            JsonNode page = api.get(cursor.isEmpty() ? query : query + "&cursor=" + cursor);
            deleteAll(items(page.path("items")).stream().filter(accepted).toList());
            cursor = page.path("nextCursor").textValue();
        }
    }

    List<JsonNode> search(ObjectNode search) {
        return items(api.post(path("/search"), search.toString()).path("results"));
    }

    private boolean exists() {
        try {
            api.get(path("/records?skipTotal=true&fields=id&perPage=1"));
            return true;
        } catch (PlinthStoreException refusal) {
            if (refusal.code().equals("TABLE_NOT_FOUND")) {
                return false;
            }
            throw refusal;
        }
    }

    /** A record that has gone meanwhile spoils its whole batch, so the halves are tried apart. */
    private void deleteAll(List<JsonNode> records) {
        try {
            write(records.stream()
                    .<JsonNode>map(record -> request(
                            "DELETE",
                            "/records/" + ServerApi.encode(record.path("id").asText())))
                    .toList());
        } catch (PlinthStoreException refusal) {
            if (!refusal.code().equals("NOT_FOUND") || (records.size() == 1 && isStillThere(records.get(0)))) {
                throw refusal;
            }
            if (records.size() > 1) {
                deleteAll(records.subList(0, records.size() / 2));
                deleteAll(records.subList(records.size() / 2, records.size()));
            }
        }
    }

    /** A rule that forbids a delete gives NOT_FOUND too. */
    private boolean isStillThere(JsonNode record) {
        String filter =
                ServerApi.JSON.createObjectNode().set("id", record.path("id")).toString();
        return !api.get(path("/records?skipTotal=true&fields=id&filter=") + ServerApi.encode(filter))
                .path("items")
                .isEmpty();
    }

    private void write(List<JsonNode> requests) {
        List<String> batch = new ArrayList<>();
        int characters = 0;
        for (JsonNode request : requests) {
            String json = request.toString();
            if (batch.size() == MOST_WRITES || characters + json.length() > MOST_CHARACTERS) {
                send(batch);
                batch.clear();
                characters = 0;
            }
            batch.add(json);
            characters += json.length();
        }
        send(batch);
    }

    private void send(List<String> batch) {
        if (!batch.isEmpty()) {
            api.post("/api/batch", "{\"requests\":[" + String.join(",", batch) + "]}");
        }
    }

    private ObjectNode request(String method, String rest) {
        return ServerApi.JSON.createObjectNode().put("method", method).put("url", path(rest));
    }

    private String path(String rest) {
        return "/api/collections/" + ServerApi.encode(name) + rest;
    }

    private static List<JsonNode> items(JsonNode array) {
        return StreamSupport.stream(array.spliterator(), false).toList();
    }
}
