package example;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.functions.api.Extension;
import dev.plinth.functions.api.RecordChange;
import dev.plinth.functions.api.Records;
import dev.plinth.functions.api.Refusal;
import dev.plinth.functions.api.Registry;
import dev.plinth.functions.api.Request;
import java.util.Map;
import java.util.regex.Pattern;

/** Counts the words of articles: as they are written, for clients, and for scripts. */
public final class WordCount implements Extension {
    private static final Pattern WORD = Pattern.compile("\\S+");
    private static final int WORDS_A_MINUTE = 200;

    @Override
    public String name() {
        return "words";
    }

    @Override
    public void start(Registry registry) {
        Records records = registry.records("default");
        registry.onChange("default", "articles", change -> recount(records, change));
        registry.route("GET", "/reading-time/:id", Registry.Audience.SIGNED_IN, WordCount::readingTime);
        registry.serve("count", message -> {
            if (!message.isTextual()) {
                throw new Refusal(400, "Only text has words.");
            }
            return count(message);
        });
    }

    /** Its own update comes back as a change, in which there is nothing left to do. */
    private static void recount(Records records, RecordChange change) {
        JsonNode article = change.record();
        long words = count(article.path("body"));
        if (change.action().equals("delete") || article.path("words").asLong(-1) == words) {
            return;
        }
        try {
            records.update("articles", article.path("id").asText(), Map.of("words", words));
        } catch (Refusal refusal) {
            // The article may have been deleted since. Anything else is worth hearing of the change again.
            if (refusal.status() != 404) {
                throw refusal;
            }
        }
    }

    private static Map<String, Long> readingTime(Request request) {
        JsonNode article = request.records().get("articles", request.param("id"));
        return Map.of("minutes", Math.ceilDiv(count(article.path("body")), WORDS_A_MINUTE));
    }

    private static long count(JsonNode text) {
        return WORD.matcher(text.asText("")).results().count();
    }
}
