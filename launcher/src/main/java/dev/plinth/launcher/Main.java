package dev.plinth.launcher;

import dev.plinth.cli.client.Terminal;
import dev.plinth.launcher.command.PlinthCommand;

/** The entry point of the {@code plinth} command. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        System.exit(PlinthCommand.run(Terminal.ofThisProcess(), arguments));
    }
}
