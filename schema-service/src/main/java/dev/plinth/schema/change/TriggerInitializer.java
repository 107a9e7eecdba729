package dev.plinth.schema.change;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.Trigger;
import dev.plinth.store.write.Outbox;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Gives the triggers that are being saved what a pure edit cannot: a secret, and their place among the events. */
public record TriggerInitializer(Bus bus, Outbox outbox) {
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(5);

    /** Blocks. */
    Catalog initialize(Catalog catalog) {
        if (catalog.definitions().stream().allMatch(TriggerInitializer::isArmed)) {
            return catalog;
        }
        List<TableDefinition> tables = catalog.definitions().stream()
                .map(table -> isArmed(table) ? table : arm(table, head(table.id())))
                .toList();
        return new Catalog(catalog.version(), catalog.nextId(), catalog.databases(), tables);
    }

    private static boolean isArmed(TableDefinition table) {
        return table.triggers().stream()
                .allMatch(trigger ->
                        trigger.receiver().secret() != null && (trigger.since() != null || !trigger.active()));
    }

    private static TableDefinition arm(TableDefinition table, long head) {
        return table.withTriggers(table.triggers().stream()
                .map(trigger -> new Trigger(
                        trigger.id(),
                        trigger.name(),
                        trigger.action(),
                        trigger.active(),
                        trigger.receiver().withSecret(),
                        trigger.active() ? requireNonNullElse(trigger.since(), head) : null))
                .toList());
    }

    /** The query engine first numbers the events that wait. With none running, as at a start, none is being written. */
    private long head(long tableId) {
        return bus.call(ChangesContract.HEAD.waiting(LONGEST_WAIT), new ChangesContract.OfTable(tableId))
                .map(head -> Optional.of(head.position()))
                .otherwise(Optional.empty())
                .await()
                .orElseGet(() -> outbox.head(tableId));
    }
}
