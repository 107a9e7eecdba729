package dev.plinth.e2e.graphql;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import java.util.Map;

/** Sends operations as one caller. */
record GraphQl(Client client) {
    Response send(String query, String variables) {
        return client.post("/graphql", Map.of("query", query, "variables", Json.read(variables)));
    }

    /** The data of an operation that must have no errors. */
    JsonNode data(String query, String variables) {
        Response response = send(query, variables).expect(200);
        assertThat(response.json().has("errors")).as("%s", response).isFalse();
        return response.at("/data");
    }

    JsonNode data(String query) {
        return data(query, "{}");
    }

    /** Compares as text, so that the order of keys and the digits of numbers count. */
    void expect(String query, String data) {
        assertThat(data(query)).hasToString(Json.read(data).toString());
    }

    JsonNode expectError(String query, String code) {
        Response response = send(query, "{}");
        assertThat(response.at("/errors/0/extensions/code").asText())
                .as("%s", response)
                .isEqualTo(code);
        return response.at("/errors/0");
    }
}
