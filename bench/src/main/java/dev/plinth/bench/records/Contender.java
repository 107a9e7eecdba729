package dev.plinth.bench.records;

import static java.util.Objects.requireNonNull;

import dev.plinth.bench.measure.Load;
import java.util.Map;

/** One way of asking one server, and where its answers keep things. */
record Contender(String name, Kind kind, Map<Workload, Load> loads, Shape shape) {
    enum Kind {
        PLINTH_USER,
        PLINTH_ADMIN,
        PEER
    }

    /**
     * JSON pointers into the answers.
     *
     * @param record the post in the answer to a get or an insert
     * @param page the posts in the answer to a list
     * @param authorName the name in one of those
     */
    record Shape(String record, String page, String authorName) {
        static final Shape COLLECTION = new Shape("", "/items", "/expand/author/name");
    }

    boolean runs(Workload workload) {
        return loads.containsKey(workload);
    }

    Load load(Workload workload) {
        return requireNonNull(loads.get(workload));
    }
}
