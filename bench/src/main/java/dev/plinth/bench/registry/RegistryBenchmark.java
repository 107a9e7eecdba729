package dev.plinth.bench.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.core.time.Deadline;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;

/** Shows how the stock registry of addresses bears members that hang past the timeout, and then come back. */
@Command(mixinStandardHelpOptions = true, description = "Pause two of four members, and look up their addresses.")
public final class RegistryBenchmark implements Runnable {
    private static final int MEMBERS = 4;
    private static final Duration TO_MERGE = Duration.ofSeconds(25);

    private record Lookup(int missing, double seconds) {}

    private record Member(int number, Process process, BufferedReader output, PrintStream input) {
        Lookup lookUp(List<Member> others) throws IOException {
            input.println(others.stream().map(other -> "" + other.number()).collect(joining(" ")));
            String[] answer = output.readLine().split(" ", -1);
            return new Lookup(Integer.parseInt(answer[0]), Long.parseLong(answer[1]) / 1e3);
        }

        void signal(String name) throws IOException, InterruptedException {
            new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid())
                    .start()
                    .waitFor();
        }
    }

    @Override
    public void run() {
        MarkdownTable table = new MarkdownTable(
                "Settings",
                "Paused",
                "Lookups wait, s",
                "Others' entries missing, of 400",
                "Missing after the merge, of 800");
        try {
            for (String settings : List.of("defaults", "plinth")) {
                measure(table, settings, true);
                measure(table, settings, false);
            }
        } catch (IOException | InterruptedException failure) {
            throw new CommandFailure("A member failed: " + failure);
        }
        System.out.println(table);
        System.out.println(MarkdownTable.machine());
    }

    private static void measure(MarkdownTable table, String settings, boolean oldest)
            throws IOException, InterruptedException {
        List<Member> members = new ArrayList<>();
        try {
            int firstPort = Workspace.freePort();
            for (int number = 0; number < MEMBERS; number++) {
                members.add(start(settings, number, number == 0 ? firstPort : Workspace.freePort(), firstPort));
                members.getLast().output().readLine();
            }
            Thread.sleep(Duration.ofSeconds(5));
            List<Member> paused = oldest ? members.subList(0, 2) : members.subList(2, MEMBERS);
            List<Member> running = oldest ? members.subList(2, MEMBERS) : members.subList(0, 2);
            Deadline gone = Deadline.in(Duration.ofSeconds(RegistryMember.TIMEOUT_SECONDS + 4));
            for (Member member : paused) {
                member.signal("STOP");
            }
            Lookup during = running.getFirst().lookUp(running);
            Thread.sleep(gone.remaining());
            for (Member member : paused) {
                member.signal("CONT");
            }
            Thread.sleep(TO_MERGE);
            table.row(
                    settings.equals("plinth") ? "Plinth's" : "vertx-hazelcast's",
                    oldest ? "The two oldest" : "The two newest",
                    during.seconds(),
                    during.missing(),
                    running.getFirst().lookUp(members).missing());
        } finally {
            members.forEach(member -> member.process().destroyForcibly());
        }
    }

    private static Member start(String settings, int number, int port, int firstPort) throws IOException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        RegistryMember.class.getName(),
                        settings,
                        Integer.toString(number),
                        Integer.toString(port),
                        Integer.toString(firstPort))
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        return new Member(
                number, process, process.inputReader(UTF_8), new PrintStream(process.getOutputStream(), true, UTF_8));
    }
}
