package dev.plinth.bench.neighbours;

import java.util.function.Consumer;
import java.util.function.Function;

/**
 * One way to be a bad neighbour.
 *
 * @param prepare loads what it needs, before the bystander is timed
 * @param run misbehaves, and says what the server answered to that
 */
record Case(String name, String description, Consumer<Stage> prepare, Function<Stage, String> run) {
    Case(String name, String description, Function<Stage, String> run) {
        this(name, description, _ -> {}, run);
    }
}
