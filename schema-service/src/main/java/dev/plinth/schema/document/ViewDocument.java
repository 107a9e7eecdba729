package dev.plinth.schema.document;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.View;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** A table's views: a list in which each has a slug, or an object of them by slug. */
public final class ViewDocument {
    private static final Pattern SLUG = Pattern.compile("[\\p{L}\\p{N}_-]{1,100}");
    private static final Set<String> SQL_KEYS = Set.of("name", "slug", "rule", "sql");
    private static final Set<String> SAVED_KEYS = Set.of("name", "slug", "rule", "filter", "sort", "page", "perPage");

    private ViewDocument() {}

    public static ObjectNode write(View view) {
        ObjectNode json = (ObjectNode) Json.tree(view);
        return json.without("kind");
    }

    public static ArrayNode writeAll(List<View> views) {
        return Json.array().addAll(views.stream().map(ViewDocument::write).toList());
    }

    public static List<View> readAll(DocumentNode input) {
        List<View> views = input.json().isObject()
                ? input.keys().stream().map(slug -> read(slug, input.get(slug))).toList()
                : input.items().stream()
                        .map(item -> read(item.get("slug").text(), item))
                        .toList();
        if (views.stream().map(View::slug).distinct().count() < views.size()) {
            throw input.mistake("two views have the same slug");
        }
        return views;
    }

    private static View read(String slug, DocumentNode input) {
        if (!SLUG.matcher(slug).matches()) {
            throw input.mistake("a slug is 1 to 100 letters, digits, _ and -");
        }
        String rule = input.get("rule").filterOrNull();
        if (!input.get("sql").isAbsent()) {
            input.warnOfKeysBeyond(SQL_KEYS);
            return new View.Sql(slug, rule, input.get("sql").text());
        }
        input.warnOfKeysBeyond(SAVED_KEYS);
        return new View.Saved(
                slug,
                rule,
                input.get("filter").filterOrNull(),
                input.get("sort").textOrNull(),
                input.get("page").integerOrNull(1, Integer.MAX_VALUE),
                input.get("perPage").integerOrNull(1, Integer.MAX_VALUE));
    }
}
