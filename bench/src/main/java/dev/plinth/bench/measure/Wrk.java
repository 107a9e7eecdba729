package dev.plinth.bench.measure;

import dev.plinth.bench.server.Tool;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.CommandFailure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Drives a load with wrk, on one thread. A run in which any request fails is refused, not reported. */
public final class Wrk {
    private static final Pattern RESULT = Pattern.compile("RESULT (\\d+) (\\d+) (\\d+) (\\d+)");

    private final Path script;
    private final int connections;

    public record Result(double requestsPerSecond, double p99Millis) {
        /** The median of each figure. */
        public static Result median(List<Result> runs) {
            return new Result(
                    Samples.of(runs, Result::requestsPerSecond).median(),
                    Samples.of(runs, Result::p99Millis).median());
        }
    }

    public Wrk(Workspace workspace, int connections) {
        Tool.require("wrk");
        this.script = workspace.write("load.lua", Workspace.resource(Wrk.class, "load.lua"));
        this.connections = connections;
    }

    /** Also reads every answer, which must be a 2xx that holds the expected text. */
    public void warmUp(Load load, int seconds, String expected) {
        run(load, seconds, expected);
    }

    /** Looks only at statuses, to leave the processor to the server. */
    public Result measure(Load load, int seconds) {
        return run(load, seconds, "");
    }

    private Result run(Load load, int seconds, String expected) {
        List<String> command = new ArrayList<>(List.of(
                "wrk", "-t1", "-c" + connections, "-d" + seconds + "s", "--timeout", "30s", "-s", script.toString()));
        load.headers().forEach((name, value) -> command.addAll(List.of("-H", name + ": " + value)));
        command.addAll(List.of(load.server().toString(), "--", load.method(), load.path(), load.body()));
        command.addAll(List.of(Long.toString(load.lowest()), Long.toString(load.highest()), expected));
        String output = Tool.run(command);
        Matcher result = RESULT.matcher(output);
        if (!result.find() || result.group(1).equals("0") || !result.group(4).equals("0")) {
            throw new CommandFailure("Requests to " + load.server() + load.path() + " failed:\n" + output);
        }
        return new Result(
                Long.parseLong(result.group(1)) * 1e6 / Long.parseLong(result.group(2)),
                Long.parseLong(result.group(3)) / 1e3);
    }
}
