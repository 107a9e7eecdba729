package dev.plinth.e2e.deploy;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.e2e.harness.Response;
import dev.plinth.testkit.Scratch;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A workload's container as a local process, with the arguments and environment that Kubernetes would give it. An
 * address of its own on loopback stands in for the pod's network, and a folder for its file system.
 */
final class Pod {
    private static final Pattern REFERENCE = Pattern.compile("\\$\\((\\w+)\\)");

    private final JsonNode workload;
    private final JsonNode container;
    private final String address;
    private final Path root = Scratch.folder();
    private final Map<String, String> environment = new HashMap<>();

    Pod(Manifests manifests, JsonNode workload, String address, Map<String, String> secret) {
        this.workload = workload;
        this.container = workload.at("/spec/template/spec/containers/0");
        this.address = address;
        environment.put("SERVER_HOST", address);
        for (JsonNode source : container.path("envFrom")) {
            manifests
                    .named("ConfigMap", source.at("/configMapRef/name").asText())
                    .path("data")
                    .properties()
                    .forEach(setting ->
                            environment.put(setting.getKey(), setting.getValue().asText()));
        }
        for (JsonNode variable : container.path("env")) {
            valueOf(variable, secret)
                    .ifPresent(value -> environment.put(variable.path("name").asText(), value));
        }
        environment.replaceAll((_, value) -> isOnAVolume(value) ? root + value : value);
    }

    String address() {
        return address;
    }

    boolean runs(String service) {
        return arguments().contains(service);
    }

    /** @param hosts a file that answers in place of DNS */
    PlinthProcess start(Path hosts) {
        List<String> java = new ArrayList<>(PlinthProcess.java());
        java.add("-Djdk.net.hosts.file=" + hosts);
        return new PlinthProcess(
                java, PlinthProcess.CLASS_PATH, root, environment, arguments().toArray(String[]::new));
    }

    /** @param probe such as {@code readinessProbe} */
    Response probe(String probe) {
        JsonNode request = container.path(probe).path("httpGet");
        return Client.at(url(request.path("port").asText()))
                .get(request.path("path").asText());
    }

    URI url(String portName) {
        JsonNode port = container
                .path("ports")
                .valueStream()
                .filter(each -> each.path("name").asText().equals(portName))
                .findFirst()
                .orElseThrow();
        return URI.create("http://" + address + ":" + port.path("containerPort"));
    }

    private List<String> arguments() {
        return container.path("args").valueStream().map(JsonNode::asText).toList();
    }

    private Optional<String> valueOf(JsonNode variable, Map<String, String> secret) {
        if (variable.has("value")) {
            return Optional.of(REFERENCE
                    .matcher(variable.path("value").asText())
                    .replaceAll(name -> requireNonNull(environment.get(name.group(1)), name.group())));
        }
        JsonNode inSecret = variable.at("/valueFrom/secretKeyRef");
        if (inSecret.isObject()) {
            String value = secret.get(inSecret.path("key").asText());
            return inSecret.path("optional").asBoolean() ? Optional.ofNullable(value) : Optional.of(value);
        }
        return Optional.of(
                switch (variable.at("/valueFrom/fieldRef/fieldPath").asText()) {
                    case "status.podIP" -> address;
                    case "metadata.name" -> workload.at("/metadata/name").asText() + "-0";
                    case "metadata.namespace" ->
                        workload.at("/metadata/namespace").asText();
                    default -> throw new AssertionError("Cannot resolve " + variable);
                });
    }

    private boolean isOnAVolume(String value) {
        return container.path("volumeMounts").findValuesAsText("mountPath").stream()
                .anyMatch(value::startsWith);
    }
}
