package dev.plinth.e2e.faults;

import dev.plinth.e2e.faults.Switchyard.Side;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/**
 * A cluster of real processes goes through faults under load, and loses nothing. The short form has three nodes. The
 * full one, {@code mvn test -Pfaults}, has two of each of four kinds, and the default timeouts.
 */
@EnabledOnOs(OS.LINUX)
class FaultRunTest {
    private static final String BEHIND_THE_GATEWAY = "schema,query,auth,realtime,storage,functions,vector";
    private static final List<String> KINDS =
            List.of("gateway", "query", "schema,auth,storage", "realtime,functions,vector");

    @Test
    void theClusterSurvives() throws IOException {
        if (System.getProperty("plinth.faults", "short").equals("full")) {
            runInFull();
        } else {
            runInShort();
        }
    }

    private static void runInShort() throws IOException {
        try (Installation installation = new Installation()
                .with("CLUSTER_TIMEOUT", "5s")
                .with("REALTIME_ACK_TIMEOUT", "3s")
                .with("JOB_LEASE", "3s")) {
            installation.add(Side.A, "gateway");
            Member back = installation.add(Side.A, BEHIND_THE_GATEWAY);
            installation.add(Side.B, "gateway," + BEHIND_THE_GATEWAY);
            run(installation, faults -> {
                faults.kill(back);
                faults.pause(back);
                faults.split();
                faults.crashPostgres();
                faults.crashRedis();
                faults.restartInTurn(List.of(back));
            });
        }
    }

    private static void runInFull() throws IOException {
        try (Installation installation = new Installation()) {
            for (Side side : Side.values()) {
                KINDS.forEach(services -> installation.add(side, services));
            }
            List<Member> members = installation.members();
            run(installation, faults -> {
                members.forEach(faults::kill);
                members.stream()
                        .filter(member -> !member.runs("gateway"))
                        .limit(KINDS.size() - 1)
                        .forEach(faults::pause);
                faults.split();
                faults.crashPostgres();
                faults.crashRedis();
                faults.restartInTurn(members);
            });
        }
    }

    private static void run(Installation installation, Consumer<Faults> plan) throws IOException {
        installation.start();
        Balancer balancer = new Balancer(installation.gateways());
        try (Workload workload = new Workload(balancer)) {
            Faults faults = new Faults(installation, balancer, workload);
            faults.makeTablesAndUseThemAtOnce();
            plan.accept(faults);
            faults.makeTablesAndUseThemAtOnce();
            workload.stopRequests();
            String report =
                    faults.report() + "\n" + new Checker(installation, balancer, workload).check(faults.tables());
            System.out.print(report);
            Files.writeString(Files.createDirectories(Path.of("target")).resolve("faults.md"), report);
        }
    }
}
