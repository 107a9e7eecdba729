package dev.plinth.launcher.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "export", description = "Write a table's records to a file.")
final class ExportCommand {
    @Mixin
    Remote remote;
}
