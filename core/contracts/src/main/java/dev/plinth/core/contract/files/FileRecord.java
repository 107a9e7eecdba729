package dev.plinth.core.contract.files;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.util.UUID;

/**
 * A row of the files table.
 *
 * @param shown the record as its caller may see it; the other components are for services
 */
public record FileRecord(
        UUID id, String filename, String mimetype, boolean isPublic, Instant created, Blob blob, ObjectNode shown) {}
