package dev.plinth.e2e.graphql;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Chinook;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.DataSets;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class ChinookTest {

    @Test
    void givesThePublishedAnswers() {
        Path chinook = DataSets.require("chinook");
        try (TestServer server =
                TestServer.create().withSchemaDirectory(chinook).start()) {
            Client uploads = server.admin().withContentType("text/csv");
            Chinook.TABLES.forEach(
                    table -> uploads.post("/api/collections/" + table + "/import", chinook.resolve(table + ".csv"))
                            .ok());
            GraphQl graphql = new GraphQl(server.admin());

            graphql.expect("""
                    { all: Invoice_aggregate(aggregate: "sum(Total)")
                      top: Invoice_aggregate(groupBy: "customer.Country", aggregate: "sum(Total)", sort: "-sum(Total)", limit: 3) }
                    """, """
                    {"all": [{"sum(Total)": 2328.60}], "top": [
                      {"customer.Country": "USA", "sum(Total)": 523.06},
                      {"customer.Country": "Canada", "sum(Total)": 303.96},
                      {"customer.Country": "France", "sum(Total)": 195.10}]}""");
            graphql.expect("""
                    { Artist(filter: {albums: {_none: {}}}) { meta { filterCount totalCount } }
                      Playlist(filter: "tracks.genre.Name = 'Classical'") { meta { filterCount } } }""", """
                    {"Artist": {"meta": {"filterCount": 71, "totalCount": 275}}, "Playlist": {"meta": {"filterCount": 7}}}""");
            JsonNode everything = graphql.data("{ Artist(limit: 300) { data { albums { tracks { TrackId } } } } }");
            assertThat(everything.findValues("TrackId")).hasSize(3503);
        }
    }
}
