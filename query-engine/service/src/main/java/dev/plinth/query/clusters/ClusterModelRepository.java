package dev.plinth.query.clusters;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import java.io.ByteArrayOutputStream;
import java.io.UncheckedIOException;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** The stored form of what clusterings have learned: JSON, in parts that any database can hold. Threads may share it. */
final class ClusterModelRepository {
    private static final String TABLE = "_cluster_models";
    private static final int BYTES_IN_PART = 512 * 1024;

    private final SystemRecords<Part> parts;

    /** A model never changes, so it is cached for as long as there is memory for it. */
    private final Map<String, SoftReference<TrainedModel>> copies = new ConcurrentHashMap<>();

    private record Part(byte[] base64) {}

    ClusterModelRepository(Bus bus) {
        this.parts = new SystemRecords<>(bus, TABLE, Part.class, Selection.DEFAULT);
    }

    /** To commit with the clustering. They are deleted with it too. */
    static List<Write> writes(String clustering, TrainedModel learned) {
        byte[] json = Json.bytes(learned);
        List<Write> writes = new ArrayList<>();
        for (int from = 0; from < json.length; from += BYTES_IN_PART) {
            byte[] part = Arrays.copyOfRange(json, from, Math.min(json.length, from + BYTES_IN_PART));
            ObjectNode values = Json.object()
                    .put("id", String.format(Locale.ROOT, "%s:%04d", clustering, writes.size()))
                    .put("clustering", clustering)
                    .put("base64", Base64.getEncoder().encodeToString(part));
            writes.add(new Write.Create(TABLE, values, Selection.NOTHING));
        }
        return writes;
    }

    /** Blocks. */
    TrainedModel of(SavedClustering saved) {
        SoftReference<TrainedModel> copy = copies.get(saved.id());
        TrainedModel learned = copy == null ? null : copy.get();
        if (learned == null) {
            learned = read(saved);
            copies.put(saved.id(), new SoftReference<>(learned));
        }
        return learned;
    }

    void keepOnly(List<SavedClustering> existing) {
        copies.keySet().retainAll(existing.stream().map(SavedClustering::id).collect(Collectors.toSet()));
    }

    private TrainedModel read(SavedClustering saved) {
        if (saved.format() != SavedClustering.FORMAT) {
            throw ErrorCode.UNAVAILABLE.because("The clustering was saved by another version of Plinth. Replace it.");
        }
        Filter own = Filter.where("clustering", Operator.EQUAL, saved.id());
        ByteArrayOutputStream json = new ByteArrayOutputStream();
        for (int number = 0; json.size() == number * BYTES_IN_PART; number++) {
            parts.list(own, List.of(), number, 1).forEach(part -> json.writeBytes(part.base64()));
        }
        try {
            return Json.read(json.toByteArray(), TrainedModel.class);
        } catch (UncheckedIOException incomplete) {
            throw ErrorCode.NOT_FOUND.because("The clustering has been deleted, or its model is damaged.");
        }
    }
}
