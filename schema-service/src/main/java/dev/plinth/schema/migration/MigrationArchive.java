package dev.plinth.schema.migration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.schema.document.DocumentText;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/** Migrations as a ZIP of YAML files. A file's name is never used as a path. */
final class MigrationArchive {
    private static final int MOST_BYTES = 64 << 20;
    private static final int MOST_ENTRIES = 10_000;

    /** Not the hidden companions that macOS adds. */
    private static final Pattern YAML_FILE = Pattern.compile("(?i)(.*[/\\\\])?[^./\\\\][^/\\\\]*\\.ya?ml");

    private MigrationArchive() {}

    static byte[] write(List<Migration> migrations) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Migration migration : migrations) {
                zip.putNextEntry(new ZipEntry(migration.fileName()));
                zip.write(migration.yaml().getBytes(UTF_8));
            }
        } catch (IOException unwritable) {
            throw new UncheckedIOException(unwritable);
        }
        return bytes.toByteArray();
    }

    static List<Migration> read(byte[] archive, Consumer<String> warnings) {
        if (archive.length < 2 || archive[0] != 'P' || archive[1] != 'K') {
            throw ErrorCode.INVALID_FILE.because(
                    "The body is not a ZIP archive. Send a single YAML file to /api/migrations/upload.");
        }
        List<Migration> migrations = new ArrayList<>();
        try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(archive), StandardCharsets.ISO_8859_1)) {
            int room = MOST_BYTES;
            int entries = 0;
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                byte[] content = zip.readNBytes(room + 1);
                room -= content.length;
                if (room < 0 || ++entries > MOST_ENTRIES) {
                    throw ErrorCode.LIMIT_EXCEEDED.because(
                            "The archive unpacks to more than 64 MB or " + MOST_ENTRIES + " files.");
                }
                if (YAML_FILE.matcher(entry.getName()).matches()) {
                    migrations.add(parse(entry.getName(), content, warnings));
                }
            }
            if (migrations.isEmpty() && !Arrays.equals(archive, write(List.of()))) {
                throw ErrorCode.INVALID_FILE.because("The archive holds no .yaml file.");
            }
        } catch (IOException | IllegalArgumentException damaged) {
            throw ErrorCode.INVALID_FILE.because("The ZIP archive is damaged: " + damaged.getMessage() + ".");
        }
        migrations.sort(Comparator.comparing(Migration::version, Migration.VERSION_ORDER));
        return migrations;
    }

    private static Migration parse(String name, byte[] content, Consumer<String> warnings) {
        try {
            Consumer<String> named = warning -> warnings.accept(name + ": " + warning);
            return Migration.parse(DocumentText.decode(content, named), named);
        } catch (PlinthException malformed) {
            throw malformed.at(name);
        }
    }
}
