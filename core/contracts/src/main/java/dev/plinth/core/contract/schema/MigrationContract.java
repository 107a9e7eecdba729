package dev.plinth.core.contract.schema;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * Versioned migrations. A target is a version. A file travels as {@code {"name": …, "file": <bytes>}}, in a request's
 * body or a reply's.
 */
public final class MigrationContract {
    public static final Endpoint<SchemaRequest, SchemaReply> LIST =
            endpoint("list").asRead();
    public static final Endpoint<SchemaRequest, SchemaReply> STATUS =
            endpoint("status").asRead();
    public static final Endpoint<SchemaRequest, SchemaReply> GENERATE =
            endpoint("generate").asRead();
    public static final Endpoint<SchemaRequest, SchemaReply> LOAD = endpoint("load");
    public static final Endpoint<SchemaRequest, SchemaReply> EXPORT =
            endpoint("export").asRead();
    public static final Endpoint<SchemaRequest, SchemaReply> DOWNLOAD =
            endpoint("download").asRead();
    public static final Endpoint<SchemaRequest, SchemaReply> SAVE = endpoint("save");
    public static final Endpoint<SchemaRequest, SchemaReply> UPLOAD = endpoint("upload");
    public static final Endpoint<SchemaRequest, SchemaReply> IMPORT = endpoint("import");
    public static final Endpoint<SchemaRequest, SchemaReply> APPLY = endpoint("apply");
    public static final Endpoint<SchemaRequest, SchemaReply> ROLL_BACK = endpoint("roll-back");
    public static final Endpoint<SchemaRequest, SchemaReply> DELETE = endpoint("delete");

    private MigrationContract() {}

    public static ObjectNode file(String name, byte[] content) {
        return Json.object().put("name", name).put("file", content);
    }

    public static byte[] contentOf(JsonNode file) {
        try {
            return requireNonNull(file.path("file").binaryValue());
        } catch (IOException corrupt) {
            throw new UncheckedIOException(corrupt);
        }
    }

    private static Endpoint<SchemaRequest, SchemaReply> endpoint(String operation) {
        return SchemaContract.endpoint("migrations." + operation);
    }
}
