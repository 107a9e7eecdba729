package dev.plinth.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** Authors and notes of random sizes, and what any page of them must hold. */
final class LargeNotes {
    static final int COUNT = 400;
    static final String SCHEMA = """
            {"authors": {"listRule": "", "viewRule": "", "columns": [{"name": "bio", "type": "text"}]},
             "chains": {"columns": [{"name": "text", "type": "text"}],
              "relations": [{"propertyName": "next", "type": "many-to-one", "targetTable": "chains"}]},
             "notes": {"listRule": "", "viewRule": "", "updateRule": "",
              "columns": [{"name": "body", "type": "text"}, {"name": "doc", "type": "json"}, {"name": "mark", "type": "int"},
                {"name": "place", "type": "vector", "options": {"dimensions": 2, "metric": "l2"}}],
              "relations": [{"propertyName": "author", "type": "many-to-one", "targetTable": "authors",
                "inversePropertyName": "notes"}]}}""";

    private static final int AUTHORS = 8;
    private static final List<String> LETTERS = List.of("a", "é", "語", "\"");

    private final List<String> bios = new ArrayList<>();
    private final List<String> bodies = new ArrayList<>();
    private final List<Integer> docLengths = new ArrayList<>();

    /** @param depth how many steps of {@code author.notes.author.notes} are expanded */
    record Ask(int page, int perPage, int depth) {
        static final Ask ONE_NOTE = new Ask(1, 1, 1);
        static final Ask EVERYTHING = new Ask(1, 10_000, 3);

        static Ask random(Random random) {
            int perPage = logUniform(random, 1, COUNT);
            return new Ask(1 + random.nextInt(Math.ceilDiv(COUNT, perPage)), perPage, random.nextInt(5));
        }

        List<Integer> ids() {
            return IntStream.rangeClosed((page - 1) * perPage + 1, Math.min(COUNT, page * perPage))
                    .boxed()
                    .toList();
        }

        String filter() {
            return "id >= " + ids().getFirst() + " AND id <= " + ids().getLast();
        }

        String expand() {
            return String.join(
                    ".", List.of("author", "notes", "author", "notes").subList(0, depth));
        }

        String selectionSet() {
            String inner = "";
            for (int step = depth; step > 0; step--) {
                inner = (step % 2 == 1 ? "author { id bio %s }" : "notes { id body doc %s }").formatted(inner);
            }
            return "id body doc " + inner;
        }
    }

    /** The first note is small, and the second and third hold a text and a document far larger than the rest. */
    LargeNotes(Random random) {
        for (int author = 0; author < AUTHORS; author++) {
            bios.add("b".repeat(random.nextInt(250_000, 400_000)));
        }
        for (int id = 1; id <= COUNT; id++) {
            int length = id == 1 ? 10 : id == 2 ? 1_200_000 : logUniform(random, 100, 400_000);
            bodies.add(LETTERS.get(random.nextInt(LETTERS.size())).repeat(length));
            docLengths.add(id == 3 ? 30_000 : logUniform(random, 1, 500));
        }
    }

    void load(Client admin) {
        bios.forEach(bio -> admin.post("/api/collections/authors/records?fields=id", Map.of("bio", bio))
                .ok());
        for (int id = 1; id <= COUNT; id++) {
            Map<String, Object> note = Map.of(
                    "body", body(id),
                    "doc", Collections.nCopies(docLengths.get(id - 1), Map.of("n", id)),
                    "place", List.of(id, 0),
                    "author", authorOf(id));
            admin.post("/api/collections/notes/records?fields=id", note).ok();
        }
    }

    String body(int id) {
        return bodies.get(id - 1);
    }

    /** The shortest first page that holds so many characters. */
    Ask askFor(long characters) {
        return IntStream.rangeClosed(1, COUNT)
                .mapToObj(perPage -> new Ask(1, perPage, 0))
                .filter(ask -> sizeOf(ask) >= characters)
                .findFirst()
                .orElseThrow();
    }

    /** The characters in the answer, which has up to three bytes for each. */
    long sizeOf(Ask ask) {
        return ask.ids().stream().mapToLong(id -> sizeOfNote(id, ask.depth())).sum();
    }

    void check(Ask ask, List<JsonNode> notes) {
        assertThat(notes).as("%s", ask).isNotNull();
        checkNotes(notes, ask.ids(), ask.depth());
    }

    private long sizeOfNote(int id, int depth) {
        long own = body(id).length() + 10L * docLengths.get(id - 1);
        if (depth == 0) {
            return own;
        }
        long siblings = depth == 1
                ? 0
                : notesOf(authorOf(id)).stream()
                        .mapToLong(other -> sizeOfNote(other, depth - 2))
                        .sum();
        return own + bios.get(authorOf(id) - 1).length() + siblings;
    }

    /** Texts are compared by {@code equals}, so that a failure does not print megabytes. */
    private void checkNotes(List<JsonNode> notes, List<Integer> ids, int depth) {
        assertThat(notes.stream().map(note -> note.path("id").asInt())).containsExactlyElementsOf(ids);
        for (JsonNode note : notes) {
            int id = note.path("id").asInt();
            assertThat(note.path("body").asText().equals(body(id)))
                    .as("the body of %d", id)
                    .isTrue();
            assertThat(note.path("doc").size()).isEqualTo(docLengths.get(id - 1));
            JsonNode author = related(note, "author");
            if (depth > 0) {
                assertThat(author.path("bio").asText().equals(bios.get(authorOf(id) - 1)))
                        .as("the author of %d", id)
                        .isTrue();
            }
            if (depth > 1) {
                checkNotes(related(author, "notes").valueStream().toList(), notesOf(authorOf(id)), depth - 2);
            }
        }
    }

    private static JsonNode related(JsonNode record, String name) {
        return (record.has("expand") ? record.get("expand") : record).path(name);
    }

    private static int authorOf(int id) {
        return 1 + id % AUTHORS;
    }

    private static List<Integer> notesOf(int author) {
        return IntStream.rangeClosed(1, COUNT)
                .filter(id -> authorOf(id) == author)
                .boxed()
                .toList();
    }

    private static int logUniform(Random random, int least, int most) {
        return (int) Math.round(Math.exp(random.nextDouble(Math.log(least), Math.log(most))));
    }
}
