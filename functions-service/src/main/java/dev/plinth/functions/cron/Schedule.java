package dev.plinth.functions.cron;

import com.cronutils.model.definition.CronDefinition;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import dev.plinth.core.json.Form;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A cron expression in a time zone. A schedule that names hours follows the wall clock: a time that the clocks skip
 * falls on the moment they jump, and one that they repeat counts the first time only. A schedule for every hour simply
 * goes on through both.
 */
public final class Schedule {
    private static final CronDefinition FIELDS = CronDefinitionBuilder.defineCron()
            .withSeconds()
            .withValidRange(0, 59)
            .withStrictRange()
            .and()
            .withMinutes()
            .withValidRange(0, 59)
            .withStrictRange()
            .and()
            .withHours()
            .withValidRange(0, 23)
            .withStrictRange()
            .and()
            .withDayOfMonth()
            .withValidRange(1, 31)
            .supportsL()
            .withStrictRange()
            .and()
            .withMonth()
            .withValidRange(1, 12)
            .withStrictRange()
            .and()
            .withDayOfWeek()
            .withValidRange(0, 7)
            .withMondayDoWValue(1)
            .withIntMapping(7, 0)
            .withStrictRange()
            .and()
            .instance();

    private static final Map<String, String> SHORTHANDS = Map.of(
            "@hourly", "0 * * * *",
            "@daily", "0 0 * * *",
            "@midnight", "0 0 * * *",
            "@weekly", "0 0 * * 0",
            "@monthly", "0 0 1 * *",
            "@yearly", "0 0 1 1 *",
            "@annually", "0 0 1 1 *");

    private final ExecutionTime times;
    private final ZoneId zone;
    private final boolean everyHour;

    /** Refuses an expression that is malformed or never comes, and an unknown zone. */
    public Schedule(String expression, String timezone) {
        List<String> fields = fields(expression);
        this.zone = zone(timezone);
        this.everyHour = Set.of("*", "*/1", "0-23").contains(fields.get(2));
        try {
            this.times = ExecutionTime.forCron(new CronParser(FIELDS).parse(String.join(" ", fields)));
            // An expression names no year, so a day that never comes shows from any start.
            nextOnClock(LocalDate.EPOCH.atStartOfDay());
        } catch (IllegalArgumentException | IndexOutOfBoundsException malformed) {
            throw Form.mistake("schedule", "is not a cron expression: " + malformed.getMessage());
        }
    }

    /** The first tick after a moment. */
    public Instant next(Instant after) {
        Instant from = after.truncatedTo(ChronoUnit.SECONDS);
        Instant offsetAt = from;
        while (true) {
            ZoneOffset offset = zone.getRules().getOffset(offsetAt);
            ZoneOffsetTransition change = zone.getRules().nextTransition(offsetAt);
            LocalDateTime time = nextOnClock(LocalDateTime.ofInstant(from, offset));
            Instant tick = time.toInstant(offset);
            if (change == null || tick.isBefore(change.getInstant())) {
                if (everyHour || time.atZone(zone).toInstant().equals(tick)) {
                    return tick;
                }
                from = tick;
            } else if (!everyHour && time.isBefore(change.getDateTimeAfter())) {
                return change.getInstant();
            } else {
                offsetAt = change.getInstant();
                from = offsetAt.minusSeconds(1);
            }
        }
    }

    /** Asks the library in UTC, where no hour is skipped or repeated. */
    private LocalDateTime nextOnClock(LocalDateTime after) {
        return times.nextExecution(after.atZone(ZoneOffset.UTC))
                .orElseThrow(() -> Form.mistake("schedule", "names a day that never comes"))
                .toLocalDateTime();
    }

    private static List<String> fields(String expression) {
        String text = SHORTHANDS.getOrDefault(expression.strip(), expression.strip());
        List<String> fields = new ArrayList<>(List.of(text.replace('?', '*').split("\\s+", -1)));
        if (fields.size() == 5) {
            fields.addFirst("0");
        }
        if (fields.size() != 6) {
            throw Form.mistake(
                    "schedule", "must have five fields (minute hour day month weekday), or six with seconds first");
        }
        return fields;
    }

    private static ZoneId zone(String name) {
        try {
            return ZoneId.of(name);
        } catch (DateTimeException unknown) {
            throw Form.mistake("timezone", "must be a zone such as UTC or Asia/Kolkata");
        }
    }
}
