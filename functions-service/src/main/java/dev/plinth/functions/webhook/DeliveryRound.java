package dev.plinth.functions.webhook;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.http.HttpTarget;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.LoopWatch;
import dev.plinth.core.work.JobRun;
import dev.plinth.functions.jobs.JobSettings;
import dev.plinth.functions.webhook.WebhookSender.Delivery;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import org.jspecify.annotations.Nullable;

/**
 * One run of a webhook's queue: it tries the oldest deliveries that are due, several lanes at once. Within a lane each
 * outcome is stored before the next is sent, and one that must be tried again holds back those behind it.
 */
final class DeliveryRound {
    private static final int DELIVERIES_AT_ONCE = 100;
    private static final int LANES_AT_ONCE = 8;
    private static final Selection WITHOUT_PAYLOAD =
            new Selection(List.of("id", "eventId", "lane", "tries", "error", Deliveries.NEXT_TRY_AT), List.of());

    private final Clock clock;
    private final JobSettings settings;
    private final WebhookSender sender;
    private final JobRun jobRun;
    private final BooleanSupplier stopped;
    private final SystemRecords<Delivery> withPayloads;
    private final SystemRecords<Delivery> deliveries;
    private final Filter pending;

    /** Kept here because the lanes report their progress from other threads. */
    private final Optional<LoopWatch> watch = LoopWatch.current();

    /** @param stopped whether this node has stopped, and cut off its calls. Those do not count as tries */
    DeliveryRound(Bus bus, JobSettings settings, WebhookSender sender, JobRun jobRun, BooleanSupplier stopped) {
        this.clock = bus.clock();
        this.settings = settings;
        this.sender = sender;
        this.jobRun = jobRun;
        this.stopped = stopped;
        this.withPayloads = new SystemRecords<>(bus, Deliveries.TABLE, Delivery.class, Selection.DEFAULT);
        this.deliveries = new SystemRecords<>(bus, Deliveries.TABLE, Delivery.class, WITHOUT_PAYLOAD);
        this.pending = Deliveries.pendingOf(jobRun.id());
    }

    void run(List<DeliverySource> sources) {
        Optional<DeliverySource> source = sources.stream()
                .filter(each -> each.receiver(jobRun.id()).isPresent())
                .findFirst();
        if (source.isEmpty()) {
            abandon();
            return;
        }
        Filter waiting = Filter.where(Deliveries.NEXT_TRY_AT, Operator.GREATER, clock.instant());
        withPayloads.withFirst(
                jobRun.id(),
                Filter.and(pending, new Filter.Not(waiting)),
                SortKey.parse("id"),
                DELIVERIES_AT_ONCE,
                due -> {
                    sendAll(source.get(), freeLanes(due, waiting));
                    return Nothing.NOTHING;
                });
        Instant next = deliveries.list(pending, SortKey.parse(Deliveries.NEXT_TRY_AT), 0, 1).stream()
                .map(first -> requireNonNullElse(first.nextTryAt(), clock.instant()))
                .findFirst()
                .orElse(null);
        if (next != null) {
            reportFailure(next);
        }
        jobRun.end(next, Json.object(), List.of());
    }

    /** A webhook counts as failing for as long as one of its deliveries waits for another try. */
    private void reportFailure(Instant nextRound) {
        deliveries
                .first(Filter.and(pending, Filter.where("tries", Operator.GREATER, 0)))
                .map(Delivery::error)
                .ifPresent(error -> {
                    Worker.progress(
                            Collections.max(List.of(Duration.ZERO, Duration.between(clock.instant(), nextRound))));
                    Worker.noteFailure(ErrorCode.UNAVAILABLE.because(error));
                });
    }

    /** Leaves out each lane that waits for a retry, and puts its newer deliveries off too, so that they fill no later round. */
    private Collection<List<Delivery>> freeLanes(List<Delivery> due, Filter waiting) {
        Map<String, List<Delivery>> lanes =
                due.stream().collect(Collectors.groupingBy(Delivery::lane, LinkedHashMap::new, Collectors.toList()));
        Filter inLanes = Filter.where("lane", Operator.IN, lanes.keySet());
        List<Write> postponed =
                deliveries
                        .list(Filter.and(pending, waiting, inLanes, Filter.where("tries", Operator.GREATER, 0)))
                        .stream()
                        .filter(blocker -> lanes.remove(blocker.lane()) != null)
                        .map(blocker -> postponing(blocker.lane(), requireNonNull(blocker.nextTryAt())))
                        .toList();
        return postponed.isEmpty() || jobRun.commit(Json.object(), postponed) ? lanes.values() : List.of();
    }

    private void sendAll(DeliverySource source, Collection<List<Delivery>> lanes) {
        lanes.stream()
                .gather(Gatherers.mapConcurrent(LANES_AT_ONCE, lane -> sendInOrder(source, lane)))
                .flatMap(Optional::stream)
                .toList()
                .forEach(failure -> {
                    throw failure;
                });
    }

    /** A failure is returned and not thrown, so that the run ends only when every lane has. */
    private Optional<RuntimeException> sendInOrder(DeliverySource source, List<Delivery> lane) {
        try {
            for (Delivery delivery : lane) {
                if (!send(source, delivery)) {
                    break;
                }
            }
            return Optional.empty();
        } catch (RuntimeException failure) {
            return Optional.of(failure);
        }
    }

    /** Returns whether the lane may go on. The receiver is looked up for each try, since it may change during a round. */
    private boolean send(DeliverySource source, Delivery delivery) {
        Optional<HttpTarget> receiver = source.receiver(jobRun.id());
        if (receiver.isEmpty() || stopped.getAsBoolean()) {
            return false;
        }
        watch.ifPresent(round -> round.progress(settings.webhookTimeout()));
        WebhookSender.Outcome outcome = sender.deliver(receiver.get(), delivery);
        if (outcome.status() == null && stopped.getAsBoolean()) {
            return false;
        }
        int tries = delivery.tries() + 1;
        ObjectNode tried = Json.object().put("tries", tries).put("responseStatus", outcome.status());
        if (outcome.worthRetrying() && tries < receiver.get().retryLimit()) {
            // The status is left alone, because the delivery may have been stopped during this try.
            tried.set("error", JobStatus.PENDING.values(outcome.error()).get("error"));
            jobRun.commit(
                    Json.object(),
                    List.of(
                            update(delivery, tried),
                            postponing(
                                    delivery.lane(),
                                    clock.instant().plus(settings.deliveryDelay(tries, outcome.retryAfter())))));
            return false;
        }
        if (outcome.error() == null) {
            tried.putNull("payload");
        }
        List<Write> writes = new ArrayList<>(source.settle(jobRun.id(), delivery.eventId(), outcome.error()));
        writes.add(update(delivery, tried.setAll(ended(outcome.error()))));
        boolean stored = jobRun.commit(Json.object(), writes);
        source.settled();
        return stored;
    }

    private void abandon() {
        List<Write> failed = deliveries.list(pending, List.of(), 0, DELIVERIES_AT_ONCE).stream()
                .map(delivery -> update(delivery, ended("The webhook was deleted or switched off.")))
                .toList();
        if (failed.isEmpty()) {
            jobRun.discard();
        } else {
            jobRun.end(clock.instant(), Json.object(), failed);
        }
    }

    private ObjectNode ended(@Nullable String error) {
        return settings.ended(error == null ? JobStatus.SUCCESS : JobStatus.FAILED, error, clock.instant())
                .putNull(Deliveries.NEXT_TRY_AT);
    }

    private Write postponing(String lane, Instant until) {
        return new Write.UpdateWhere(
                Deliveries.TABLE,
                Filter.and(
                        pending,
                        Filter.where("lane", Operator.EQUAL, lane),
                        Filter.where(Deliveries.NEXT_TRY_AT, Operator.NOT_EQUAL, until)),
                Json.object().put(Deliveries.NEXT_TRY_AT, until.toString()),
                null);
    }

    private static Write update(Delivery delivery, ObjectNode values) {
        return new Write.Update(Deliveries.TABLE, Long.toString(delivery.id()), values, null, Selection.NOTHING);
    }
}
