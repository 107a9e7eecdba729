package dev.plinth.e2e.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.DataSets;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The app in {@code examples/recipes}, used as the quick start uses it. */
class RecipesExampleTest {
    private static final Path EXAMPLE = DataSets.checkout().resolve("examples/recipes");
    private static final String RECIPES = "/api/collections/recipes/records";
    private static final String REVIEWS = "/api/collections/reviews/records";

    private static TestServer server;

    @BeforeAll
    static void start() {
        server = TestServer.create().withSchemaDirectory(EXAMPLE).start();
        server.cli().run("import", "recipes", EXAMPLE.resolve("recipes.csv")).expectSuccess();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void anyoneReadsThePublishedRecipesWithTheirRelations() {
        JsonNode soups = server.anonymous()
                .get(RECIPES, "filter", "tags.name = 'soup'", "sort", "minutes", "expand", "cuisine")
                .ok();

        assertThat(soups.findValuesAsText("title")).containsExactly("Tarka dal", "Phở gà");
        assertThat(soups.findValuesAsText("name")).containsExactly("Indian", "Vietnamese");
    }

    @Test
    void draftsAreForAdmins() {
        assertThat(server.anonymous().get(RECIPES).ok().path("totalItems").asInt())
                .isEqualTo(9);
        assertThat(server.admin().get(RECIPES).ok().path("totalItems").asInt()).isEqualTo(11);
        server.anonymous().post(RECIPES, Map.of("title", "Toast", "minutes", 3)).expect(401);
    }

    @Test
    void aUserReviewsARecipeOnceAndInTheirOwnName() {
        User cook = server.newUser();
        User other = server.newUser();
        Map<String, Object> review = Map.of("recipe", 1, "author", cook.id(), "stars", 5);

        other.client().post(REVIEWS, review).expect(403);
        String path =
                REVIEWS + "/" + cook.client().post(REVIEWS, review).expect(201).at("/id");

        cook.client().post(REVIEWS, review).expect(409);
        assertThat(other.client().patch(path, Map.of("stars", 1)).status()).isIn(403, 404);
        assertThat(server.anonymous().get(path).ok().path("stars").asInt()).isEqualTo(5);
    }
}
