package dev.plinth.launcher.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "import", description = "Load a file into a table.")
final class ImportCommand {
    @Mixin
    Remote remote;
}
