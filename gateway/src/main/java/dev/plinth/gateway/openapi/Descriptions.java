package dev.plinth.gateway.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.pages.BundledFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/**
 * The parameters and bodies of routes, from the YAML files beside this class. They only add detail: a route that
 * they leave out is still documented, and an entry for a route that is not mounted is never used.
 */
final class Descriptions {
    /** In an entry, the action for whose open tables it is written out, with {@link #TABLE} replaced. */
    static final String FOR_EACH_TABLE = "x-for-each-table";

    static final String TABLE = "$table";

    private static final List<String> FILES = List.of(
            "common",
            "records",
            "transfer",
            "accounts",
            "schema",
            "jobs",
            "files",
            "search",
            "clusters",
            "replicas",
            "secrets");

    private final ObjectNode merged = Json.object();

    /** Blocks. */
    Descriptions() {
        YAMLMapper yaml = new YAMLMapper();
        for (String file : FILES) {
            try {
                yaml.readTree(BundledFiles.read(OpenApiRoutes.RESOURCES + "/" + file + ".yaml"))
                        .properties()
                        .forEach(section ->
                                merged.withObjectProperty(section.getKey()).setAll((ObjectNode) section.getValue()));
            } catch (IOException corrupt) {
                throw new UncheckedIOException(corrupt);
            }
        }
    }

    /** A copy, which is empty for a route with no entry. */
    ObjectNode operation(Route route) {
        return merged.path("operations").get(route.method() + " " + route.path()) instanceof ObjectNode entry
                ? entry.deepCopy()
                : Json.object();
    }

    /** @param section such as {@code schemas} */
    JsonNode component(String section, String name) {
        return merged.required(section).required(name);
    }
}
