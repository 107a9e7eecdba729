package dev.plinth.launcher.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.cli.BackupCommand;
import dev.plinth.cli.DatabaseCommand;
import dev.plinth.cli.ExportCommand;
import dev.plinth.cli.ImportCommand;
import dev.plinth.cli.LoginCommand;
import dev.plinth.cli.MigrateCommand;
import dev.plinth.cli.RootCommand;
import dev.plinth.cli.TypesCommand;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.Terminal;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The root of the command line. It exits with 0 on success, 1 on a failure and 2 on a mistake in the arguments. */
@Command(
        name = "plinth",
        description = "A self-hosted backend: describe tables, get an API.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = PlinthCommand.Version.class,
        subcommands = {
            ServeCommand.class,
            LoginCommand.class,
            ImportCommand.class,
            ExportCommand.class,
            DatabaseCommand.class,
            MigrateCommand.class,
            IndexCommand.class,
            TypesCommand.class,
            BackupCommand.class,
            RestoreCommand.class,
            CertificateCommand.class
        })
public final class PlinthCommand implements RootCommand {
    private final Terminal terminal;

    private PlinthCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = PlinthCommand.class.getPackage().getImplementationVersion();
            return new String[] {"Plinth " + requireNonNullElse(version, "(unpackaged)")};
        }
    }

    public static int run(Terminal terminal, String... arguments) {
        return new CommandLine(new PlinthCommand(terminal))
                .setOut(new PrintWriter(terminal.out(), true, UTF_8))
                .setErr(new PrintWriter(terminal.err(), true, UTF_8))
                // A password or a filter may begin with @.
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((mistake, _) -> explain(mistake))
                .setExecutionExceptionHandler((failure, command, _) -> report(failure, command))
                .execute(arguments);
    }

    @Override
    public Terminal terminal() {
        return terminal;
    }

    private static int explain(ParameterException mistake) {
        CommandLine command = mistake.getCommandLine();
        command.getErr().println("plinth: " + mistake.getMessage());
        command.usage(command.getErr());
        return CommandLine.ExitCode.USAGE;
    }

    private static int report(Exception failure, CommandLine command) throws Exception {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof StartupException
                    || cause instanceof CommandFailure
                    || cause instanceof PlinthException) {
                String reason = String.valueOf(cause.getMessage());
                command.getErr().println("plinth: " + reason.replaceAll("\\s*\\R\\s*", " "));
                return CommandLine.ExitCode.SOFTWARE;
            }
        }
        throw failure;
    }
}
