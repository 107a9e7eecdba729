package dev.plinth.e2e.faults;

import dev.plinth.e2e.harness.Client;
import java.util.Map;
import java.util.SplittableRandom;

/** The table that the workload writes. Each note has a mark that no other has, though no constraint says so. */
final class Notes {
    static final String PATH = "/api/collections/notes";
    static final String RECORDS = PATH + "/records";

    private static final int DIMENSIONS = 16;

    private Notes() {}

    static void create(Client admin) {
        admin.post("/api/table_definition", """
                {"name": "notes", "columns": [
                  {"name": "id", "type": "bigint", "isPrimary": true, "isGenerated": true},
                  {"name": "mark", "type": "bigint"},
                  {"name": "place", "type": "vector",
                   "options": {"dimensions": %d, "index": "hnsw", "shards": 2}}]}""".formatted(DIMENSIONS)).ok();
    }

    static Map<String, Object> note(long mark) {
        return Map.of("mark", mark, "place", place(mark));
    }

    static double[] place(long mark) {
        return new SplittableRandom(mark).doubles(DIMENSIONS, -1, 1).toArray();
    }
}
