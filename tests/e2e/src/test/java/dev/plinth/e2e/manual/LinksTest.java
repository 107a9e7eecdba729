package dev.plinth.e2e.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LinksTest {
    @ParameterizedTest
    @MethodSource("dev.plinth.e2e.manual.Page#all")
    void everyLinkLeadsSomewhere(Page page) {
        for (String link : page.links()) {
            String[] parts = link.split("#", 2);
            Path target = parts[0].isEmpty() ? page.file() : page.file().resolveSibling(parts[0]);

            assertThat(target).as(link).exists();
            if (parts.length == 2) {
                assertThat(new Page(target).anchors()).as(link).contains(parts[1]);
            }
        }
    }
}
