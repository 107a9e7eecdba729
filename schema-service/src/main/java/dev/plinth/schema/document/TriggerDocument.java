package dev.plinth.schema.document;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.http.HttpTarget;
import dev.plinth.core.http.ReceiverInput;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Trigger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table's triggers, as a list. */
public final class TriggerDocument {
    private static final List<String> RECEIVER_KEYS = RecordBinder.keysOf(ReceiverInput.class);
    private static final Set<String> KEYS = Stream.concat(
                    Stream.of("id", "name", "action", "active"), RECEIVER_KEYS.stream())
            .collect(Collectors.toUnmodifiableSet());

    private TriggerDocument() {}

    public static ArrayNode writeAll(List<Trigger> triggers) {
        return Json.array().addAll(triggers.stream().map(TriggerDocument::write).toList());
    }

    /**
     * A trigger with the id or the name of an old one, or else with its action and url, is that one: it keeps its
     * secret, its queue and its place among the events.
     */
    public static List<Trigger> readAll(DocumentNode input, List<Trigger> old, LongSupplier newIds) {
        List<DocumentNode> items = input.items();
        List<Trigger> unmatched = new ArrayList<>(old);
        Map<Integer, Trigger> matched = new HashMap<>();
        for (List<String> keys : List.of(List.of("id"), List.of("name"), List.of("action", "url"))) {
            for (int index = 0; index < items.size(); index++) {
                ObjectNode item = items.get(index).object();
                matched.computeIfAbsent(index, _ -> removeSame(unmatched, item, keys));
            }
        }
        return IntStream.range(0, items.size())
                .mapToObj(index -> read(items.get(index), matched.get(index), newIds))
                .toList();
    }

    /** What tells one trigger of a file from another. */
    public static List<String> identity(DocumentNode trigger) {
        return trigger.get("name").isAbsent()
                ? List.of(trigger.get("action").text(), trigger.get("url").text())
                : List.of(trigger.get("name").text());
    }

    public static boolean hasIdentity(Trigger trigger, List<String> identity) {
        return identity.size() == 1
                ? identity.getFirst().equals(trigger.name())
                : identity.equals(List.of(trigger.action(), trigger.receiver().url()));
    }

    /** Whether a trigger is in a list just as it is given, apart from what was generated for it. */
    public static boolean isAmong(DocumentNode trigger, DocumentNode list) {
        return readAll(list, List.of(), () -> 0).stream()
                .anyMatch(other -> other.equals(read(trigger, other, () -> 0)));
    }

    private static ObjectNode write(Trigger trigger) {
        return ((ObjectNode) Json.tree(trigger))
                .<ObjectNode>without(List.of("receiver", "since"))
                .setAll((ObjectNode) Json.tree(trigger.receiver().asInput()));
    }

    private static @Nullable Trigger removeSame(List<Trigger> candidates, ObjectNode item, List<String> keys) {
        Optional<Trigger> same = candidates.stream()
                .filter(trigger -> keys.stream()
                        .allMatch(key -> item.hasNonNull(key)
                                && item.get(key)
                                        .asText()
                                        .equals(write(trigger).path(key).asText())))
                .findFirst();
        same.ifPresent(candidates::remove);
        return same.orElse(null);
    }

    private static Trigger read(DocumentNode input, @Nullable Trigger old, LongSupplier newIds) {
        input.warnOfKeysBeyond(KEYS);
        String action = input.get("action").text();
        if (!Trigger.ACTIONS.contains(action)) {
            throw input.get("action").expected("create, update, delete or *");
        }
        if (new Form(input.object())
                .value("body")
                .filter(body -> !"".equals(body.textValue()))
                .isPresent()) {
            input.get("body").warn("a trigger sends the change, so this has no effect");
        }
        boolean active = input.get("active").flag(true);
        return new Trigger(
                old == null ? newIds.getAsLong() : old.id(),
                input.get("name").textOrNull(),
                action,
                active,
                receiver(input, old == null ? null : old.receiver().secret()),
                old != null && active && old.action().equals(action) ? old.since() : null);
    }

    private static HttpTarget receiver(DocumentNode input, @Nullable String keptSecret) {
        try {
            Form given =
                    new Form(input.object().deepCopy().retain(RECEIVER_KEYS).without("body"));
            return HttpTarget.of(RecordBinder.bind(given, ReceiverInput.class), keptSecret);
        } catch (PlinthException refusal) {
            throw input.mistake(refusal.getMessage().replaceFirst("\\.$", ""));
        }
    }
}
