package dev.plinth.functions.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.caoccao.javet.enums.JSRuntimeType;
import com.caoccao.javet.exceptions.BaseJavetScriptingException;
import com.caoccao.javet.exceptions.JavetException;
import com.caoccao.javet.exceptions.JavetScriptingError;
import com.caoccao.javet.interop.V8Host;
import com.caoccao.javet.interop.V8Runtime;
import com.caoccao.javet.interop.loader.IJavetLibLoadingListener;
import com.caoccao.javet.interop.loader.JavetLibLoader;
import com.caoccao.javet.interop.options.V8RuntimeOptions;
import com.caoccao.javet.values.reference.V8ValueObject;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/**
 * The program of a script process: V8 behind two pipes. It is a process of its own because V8 ends the one in which it
 * runs out of memory. No Java object is ever handed to JavaScript, only text.
 */
public final class SandboxMain {
    private static final List<String> SOURCES = List.of("numbers.js", "lockdown.js", "context.js", "runs.js");

    /** What the function constructor writes above a body. */
    private static final int LINES_BEFORE_CODE = 2;

    private SandboxMain() {}

    /** @param arguments the folder of V8's library, and the most heap in megabytes */
    public static void main(String[] arguments) throws IOException, JavetException {
        // A script in an endless loop would never notice that its pipe has closed.
        ProcessHandle.current()
                .parent()
                .ifPresent(server -> Thread.ofPlatform().daemon().start(() -> {
                    server.onExit().join();
                    Runtime.getRuntime().halt(1);
                }));
        V8Runtime runtime = startV8(new File(arguments[0]), Integer.parseInt(arguments[1]));
        V8ValueObject entryPoints = runtime.getExecutor(program()).execute();
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(new FileInputStream(FileDescriptor.in)));
                DataOutputStream out =
                        new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)))) {
            while (true) {
                Frames.write(
                        out,
                        Frames.Kind.REPLY,
                        answer(entryPoints, Frames.read(in)).getBytes(UTF_8));
            }
        } catch (EOFException dismissed) {
            Runtime.getRuntime().halt(0);
        }
    }

    private static V8Runtime startV8(File library, int heapMegabytes) throws JavetException {
        JavetLibLoader.setLibLoadingListener(new IJavetLibLoadingListener() {
            @Override
            public File getLibPath(JSRuntimeType type) {
                return library;
            }

            @Override
            public boolean isDeploy(JSRuntimeType type) {
                return false;
            }
        });
        V8RuntimeOptions.V8_FLAGS.setMaxHeapSize(heapMegabytes);
        V8Runtime runtime = V8Host.getV8Instance().createV8Runtime();
        runtime.setPromiseRejectCallback((_, _, _) -> {});
        runtime.setNearHeapLimitCallback((limit, _) -> {
            Runtime.getRuntime().halt(ScriptProcess.OUT_OF_MEMORY);
            return limit;
        });
        return runtime;
    }

    private static String answer(V8ValueObject entryPoints, Frames.Frame frame) throws JavetException {
        String text = new String(frame.content(), UTF_8);
        if (frame.kind() == Frames.Kind.TURN) {
            // V8 runs the promise jobs that are ready as each call returns.
            entryPoints.invokeVoid("receive", text);
            return entryPoints.invokeString("report");
        }
        try {
            entryPoints.invokeVoid("check", text);
            return "";
        } catch (BaseJavetScriptingException mistake) {
            JavetScriptingError error = mistake.getScriptingError();
            return (error.getLineNumber() - LINES_BEFORE_CODE) + " " + error.getMessage();
        }
    }

    private static String program() throws IOException {
        StringBuilder program = new StringBuilder("(() => {\"use strict\";\n");
        for (String name : SOURCES) {
            try (InputStream source = requireNonNull(SandboxMain.class.getResourceAsStream(name))) {
                program.append(new String(source.readAllBytes(), UTF_8));
            }
        }
        return program.append("})()").toString();
    }
}
