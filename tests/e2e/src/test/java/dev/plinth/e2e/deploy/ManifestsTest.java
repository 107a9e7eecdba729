package dev.plinth.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.plinth.core.json.Json;
import dev.plinth.testkit.DataSets;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The files of {@code k8s/} and {@code deploy/}, as far as they can be judged without Kubernetes or Docker. */
class ManifestsTest {
    private static final Map<String, Class<?>> MODEL = Map.of(
            "v1 ConfigMap", ConfigMap.class,
            "v1 PersistentVolumeClaim", PersistentVolumeClaim.class,
            "v1 Service", Service.class,
            "apps/v1 Deployment", Deployment.class,
            "apps/v1 StatefulSet", StatefulSet.class,
            "autoscaling/v2 HorizontalPodAutoscaler", HorizontalPodAutoscaler.class,
            "networking.k8s.io/v1 Ingress", Ingress.class,
            "networking.k8s.io/v1 NetworkPolicy", NetworkPolicy.class,
            "policy/v1 PodDisruptionBudget", PodDisruptionBudget.class);

    /** The model's classes would otherwise keep the keys that they do not know. */
    private static final ObjectMapper STRICT = JsonMapper.builder()
            .annotationIntrospector(new JacksonAnnotationIntrospector() {
                @Override
                public Boolean hasAnySetter(Annotated method) {
                    return false;
                }
            })
            .build();

    @ParameterizedTest
    @ValueSource(strings = {"base", "overlays/trial", "overlays/production"})
    void everyObjectFitsTheKubernetesModelAndFindsWhatItRefersTo(String folder) throws Exception {
        Manifests manifests = Manifests.render(folder);

        for (JsonNode object : manifests.objects()) {
            // A value of the wrong type would come back changed.
            assertThat(Json.read(STRICT.writeValueAsString(read(object)))).isEqualTo(object);
        }
        for (JsonNode autoscaler : manifests.ofKind("HorizontalPodAutoscaler")) {
            JsonNode target = manifests.named(
                    "Deployment", autoscaler.at("/spec/scaleTargetRef/name").asText());
            assertThat(target.path("spec").has("replicas"))
                    .as("It would fight its autoscaler")
                    .isFalse();
        }
        for (JsonNode budget : manifests.ofKind("PodDisruptionBudget")) {
            assertThat(manifests.workloads())
                    .filteredOn(workload -> workload.at("/spec/selector").equals(budget.at("/spec/selector")))
                    .hasSize(1);
        }
        assertThat(manifests.workloads()).hasSize(8).allSatisfy(ManifestsTest::isWholeAndConfined);
    }

    @Test
    void aMisspeltKeyIsCaught() {
        JsonNode misspelt = Json.read("""
                {"apiVersion": "apps/v1", "kind": "Deployment", "spec": {"template": {"spec": {"container": []}}}}""");

        assertThatThrownBy(() -> read(misspelt))
                .isInstanceOf(JsonMappingException.class)
                .hasMessageContaining("\"container\"");
    }

    @Test
    void everySettingThatTheyGiveIsInTheManual() throws IOException {
        List<String> manual = variablesIn("docs");

        assertThat(Stream.concat(variablesIn("k8s").stream(), variablesIn("deploy").stream()))
                .contains("CLUSTER_DNS")
                .filteredOn(name -> !Set.of("POD_NAMESPACE", "POSTGRES_USER").contains(name))
                .allSatisfy(name -> assertThat(manual.contains(name)).as(name).isTrue());
    }

    private static Object read(JsonNode object) throws IOException {
        String type =
                object.path("apiVersion").asText() + " " + object.path("kind").asText();
        assertThat(MODEL).containsKey(type);
        return STRICT.readValue(object.toString(), MODEL.get(type));
    }

    private static void isWholeAndConfined(JsonNode workload) {
        JsonNode pod = workload.at("/spec/template/spec");
        JsonNode container = pod.at("/containers/0");
        List<String> volumes = new ArrayList<>(pod.path("volumes").findValuesAsText("name"));
        volumes.addAll(workload.at("/spec/volumeClaimTemplates").findValuesAsText("name"));

        assertThat(pod.path("containers")).hasSize(1);
        assertThat(container.path("volumeMounts").findValuesAsText("name"))
                .containsExactlyInAnyOrderElementsOf(volumes);
        assertThat(container.findValuesAsText("port"))
                .isSubsetOf(container.path("ports").findValuesAsText("name"));
        assertThat(container.at("/resources/limits/memory").isTextual()).isTrue();
        assertThat(pod.at("/securityContext/runAsNonRoot").asBoolean()).isTrue();
    }

    private static List<String> variablesIn(String folder) throws IOException {
        List<String> names = new ArrayList<>();
        try (Stream<Path> files = Files.walk(DataSets.checkout().resolve(folder))) {
            for (Path file : files.filter(path -> path.toString().matches(".*(\\.md|\\.yaml|Dockerfile)"))
                    .toList()) {
                Pattern.compile("\\b[A-Z0-9]+(_[A-Z]+)+\\b")
                        .matcher(Files.readString(file))
                        .results()
                        .map(MatchResult::group)
                        .forEach(names::add);
            }
        }
        return names;
    }
}
