package dev.plinth.query.formats.write;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;

/** Writes one format. It leaves its stream open. */
public interface RowWriter {
    /** @param values one for each column; a missing node where the caller may not read it */
    void write(List<JsonNode> values) throws IOException;

    void finish() throws IOException;
}
