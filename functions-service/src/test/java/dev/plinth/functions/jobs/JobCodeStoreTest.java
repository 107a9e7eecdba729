package dev.plinth.functions.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.functions.FunctionsNode;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class JobCodeStoreTest {
    private static final List<JobCodeStore.CodeUsers> USERS =
            List.of(new JobCodeStore.CodeUsers("runs", JobStatus.among(JobStatus.WAITING)));

    @AutoClose
    private final FunctionsNode node = new FunctionsNode();

    private final JobCodeStore codes = new JobCodeStore(node.bus);

    private record Holding(@Nullable String codeId, String inlineCode) implements JobCodeStore.CodeHolder {}

    @Test
    void aVersionIsStoredOnceAndAReleasedRowKeepsItsOwnCode() {
        Holding first = save("return 1", null);
        Holding released = new Holding(null, "return 0");

        assertThat(save("return 1", first)).isEqualTo(first);
        Holding second = save("return 2", first);

        assertThat(stored()).containsExactly("return 1", "return 2");
        List<Holding> all = List.of(released, first, second);
        assertThat(all).map(codes::read).containsExactly("return 0", "return 1", "return 2");
        assertThat(all).map(codes.readAll(all)).containsExactly("return 0", "return 1", "return 2");
    }

    @Test
    void onlyCodeThatHasBeenUnusedForAWholeIntervalIsSwept() {
        use(save("open", null), JobStatus.WAITING);
        use(save("ended", null), JobStatus.SUCCESS);
        Holding late = save("taken up late", null);

        codes.sweep(USERS);
        codes.sweep(USERS);
        assertThat(stored()).hasSize(3);
        use(late, JobStatus.WAITING);
        node.clock.advance(JobCodeStore.SWEEP_INTERVAL);
        codes.sweep(USERS);

        assertThat(stored()).containsExactly("open", "taken up late");
    }

    private Holding save(String code, @Nullable Holding old) {
        JobCodeStore.SavedCode saved = codes.saving(code, old);
        node.records.write(WriteRequest.of(Scope.SYSTEM, saved.writes().toArray(Write[]::new)));
        return new Holding(saved.id(), "");
    }

    private void use(Holding code, JobStatus status) {
        node.records.insert("runs", status.values(null).put(JobCodeStore.CODE_ID, code.codeId()));
    }

    private List<String> stored() {
        return node.records.rows(JobCodeStore.TABLE).stream()
                .map(row -> row.path("code").asText())
                .toList();
    }
}
