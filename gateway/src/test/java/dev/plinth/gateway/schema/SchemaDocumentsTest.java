package dev.plinth.gateway.schema;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.schema.ColumnType;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SchemaDocumentsTest {
    @Test
    void theDocumentedOptionsAreThoseThatTheColumnTypesTake() {
        assertThat(RecordBinder.keysOf(SchemaDocuments.ColumnOptionsJson.class))
                .hasSameElementsAs(Stream.of(ColumnType.values())
                        .flatMap(type -> type.handler().optionKeys().stream())
                        .toList());
    }
}
