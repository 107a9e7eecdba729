package example;

import dev.plinth.functions.api.Extension;
import dev.plinth.functions.api.Registry;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.eventbus.Message;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;

/** Deploys an ordinary verticle, which gives scripts the first lines of the newest published articles. */
public final class Headlines implements Extension {
    @Override
    public String name() {
        return "headlines";
    }

    @Override
    public void start(Registry registry) {
        registry.deploy(HeadlinesVerticle::new, new DeploymentOptions());
    }

    private static final class HeadlinesVerticle extends VerticleBase {
        @Override
        public Future<?> start() {
            return vertx.eventBus()
                    .consumer("extensions.headlines.newest", this::answer)
                    .completion();
        }

        private void answer(Message<JsonObject> call) {
            if (!(call.body().getValue("value") instanceof Integer count) || count < 1 || count > 20) {
                call.fail(400, "Ask for 1 to 20 headlines.");
                return;
            }
            JsonObject options = JsonObject.of("filter", "published = true", "sort", "-id", "perPage", count);
            vertx.eventBus()
                    .<JsonObject>request("plinth.records.list", JsonObject.of("table", "articles", "options", options))
                    .map(page -> firstLines(page.body().getJsonArray("items")))
                    .onSuccess(lines -> call.reply(JsonObject.of("value", lines)))
                    .onFailure(failure -> call.fail(503, "The articles cannot be read now."));
        }

        private static JsonArray firstLines(JsonArray articles) {
            JsonArray lines = new JsonArray();
            for (int index = 0; index < articles.size(); index++) {
                String body = articles.getJsonObject(index).getString("body");
                lines.add(body == null ? "" : body.lines().findFirst().orElse(""));
            }
            return lines;
        }
    }
}
