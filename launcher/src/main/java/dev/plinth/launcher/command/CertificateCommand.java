package dev.plinth.launcher.command;

import static java.util.Objects.requireNonNull;

import dev.plinth.cli.RootCommand;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.Terminal;
import dev.plinth.core.settings.Settings;
import dev.plinth.launcher.cluster.BusTls;
import dev.plinth.launcher.cluster.CertificateAuthority;
import dev.plinth.launcher.cluster.ClusterSecret;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "certificate",
        description = "Issue a certificate with which another program can join the cluster's event bus."
                + " It takes CLUSTER_SECRET or JWT_SECRET, as serve does.")
final class CertificateCommand implements Runnable {
    private static final int MOST_DAYS = 36_500;

    @Spec
    CommandSpec command;

    @Parameters(index = "0", paramLabel = "FOLDER", description = "A new folder for its files.")
    Path folder;

    @Option(names = "--days", paramLabel = "N", description = "How long it is valid. Default: 365.")
    int days = 365;

    @Override
    public void run() {
        if (days < 1 || days > MOST_DAYS) {
            throw new ParameterException(command.commandLine(), "--days must be from 1 to " + MOST_DAYS + ".");
        }
        Terminal terminal = RootCommand.terminalOf(command);
        Settings settings = LocalSettings.of(terminal, Map.of());
        if (BusTls.fromFiles(settings).isPresent()) {
            throw new CommandFailure(
                    "This cluster trusts only the authority in CLUSTER_TLS_CA, so that one must issue the certificate.");
        }
        ClusterSecret secret = new ClusterSecret(settings);
        Instant expires = terminal.clock().instant().plus(Duration.ofDays(days));
        BusTls issued = CertificateAuthority.issue(secret, "program", expires);
        write(Map.of(
                "cert.pem", issued.certificate(),
                "key.pem", issued.key(),
                "ca.pem", issued.authority(),
                "cluster-name", secret.clusterName() + "\n"));
        terminal.out()
                .println("Wrote cert.pem, key.pem, ca.pem and cluster-name to " + folder + ". Until "
                        + LocalDate.ofInstant(expires, ZoneOffset.UTC) + ", whoever has them has an admin's rights.");
    }

    /** Written beside its place and then moved, so that the folder is whole or absent. Only its owner can enter it. */
    private void write(Map<String, String> files) {
        if (Files.exists(folder)) {
            throw new CommandFailure(folder + " exists already. Name a new folder.");
        }
        try {
            Path parent = Files.createDirectories(
                    requireNonNull(folder.toAbsolutePath().getParent()));
            Path draft = Files.createTempDirectory(parent, ".certificate-");
            for (Map.Entry<String, String> file : files.entrySet()) {
                Files.writeString(draft.resolve(file.getKey()), file.getValue());
            }
            Files.move(draft, folder);
        } catch (IOException failure) {
            throw new CommandFailure("Cannot write " + folder + ": " + failure);
        }
    }
}
