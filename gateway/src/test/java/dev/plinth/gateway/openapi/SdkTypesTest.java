package dev.plinth.gateway.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.gateway.DeclaredRoutes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class SdkTypesTest {
    private static final Path GENERATED = Path.of("../sdk/typescript/src/api.ts");

    @Test
    void theSdksTypesAreThoseOfTheDeclarations() throws IOException {
        String types = new TypeScriptTypes(TestDocuments.of(DeclaredRoutes.ALL, TestDocuments.ADMIN)).write();
        if (Boolean.getBoolean("plinth.regenerate")) {
            Files.writeString(GENERATED, types);
        }

        assertThat(GENERATED)
                .as("Run this test with -Dplinth.regenerate to write the file again")
                .hasContent(types);
    }
}
