package dev.plinth.vector.simd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Loads the library that the build made from usearch, on first use. A build without a compiler has none. */
public final class NativeLibrary {
    private static final Logger log = LoggerFactory.getLogger(NativeLibrary.class);
    private static final NativeLibrary INSTANCE = load();

    private final @Nullable SymbolLookup symbols;
    private final @Nullable String absence;

    @FunctionalInterface
    public interface Call<T> {
        T make() throws Throwable;
    }

    private NativeLibrary(@Nullable SymbolLookup symbols, @Nullable String absence) {
        this.symbols = symbols;
        this.absence = absence;
    }

    /** Why there is no library; null when there is one. */
    public static @Nullable String absence() {
        return INSTANCE.absence;
    }

    /** The instruction set that was chosen for this processor, as NumKong names it. */
    public static String simd() {
        return absence() == null ? Sums.simd() : "none";
    }

    public static MethodHandle bind(String name, FunctionDescriptor signature, Linker.Option... options) {
        MemorySegment symbol =
                requireNonNull(INSTANCE.symbols, INSTANCE.absence).findOrThrow(name);
        return Linker.nativeLinker().downcallHandle(symbol, signature, options);
    }

    /** No native function throws, so only a wrong signature can. */
    public static <T> T call(Call<T> call) {
        try {
            return call.make();
        } catch (Throwable misuse) {
            throw new IllegalStateException(misuse);
        }
    }

    private static NativeLibrary load() {
        try (InputStream library = NativeLibrary.class.getResourceAsStream("/native/graph.so");
                InputStream reason = NativeLibrary.class.getResourceAsStream("/native/missing.txt")) {
            if (library != null) {
                return new NativeLibrary(open(library), null);
            }
            return new NativeLibrary(
                    null,
                    reason == null
                            ? "this build has no graph library"
                            : new String(reason.readAllBytes(), UTF_8).strip());
        } catch (IOException | IllegalArgumentException unusable) {
            log.warn("Vector searches will scan, since the graph library cannot be loaded: {}", unusable.getMessage());
            return new NativeLibrary(null, "the graph library cannot be loaded on this machine");
        }
    }

    private static SymbolLookup open(InputStream library) throws IOException {
        Path folder = Files.createTempDirectory("plinth-graph-");
        Path file = folder.resolve("graph.so");
        try {
            Files.copy(library, file, StandardCopyOption.REPLACE_EXISTING);
            return SymbolLookup.libraryLookup(file, Arena.global());
        } finally {
            Files.deleteIfExists(file);
            Files.delete(folder);
        }
    }
}
