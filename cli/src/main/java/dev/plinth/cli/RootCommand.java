package dev.plinth.cli;

import dev.plinth.cli.client.Terminal;
import picocli.CommandLine.Model.CommandSpec;

/** The top of a command line. Subcommands get their terminal from it, so that a test can give them its own. */
public interface RootCommand {
    Terminal terminal();

    static Terminal terminalOf(CommandSpec subcommand) {
        return ((RootCommand) subcommand.root().userObject()).terminal();
    }
}
