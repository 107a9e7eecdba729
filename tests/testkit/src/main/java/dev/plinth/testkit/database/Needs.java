package dev.plinth.testkit.database;

import dev.plinth.store.Capability;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.List;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.AnnotationSupport;
import org.opentest4j.TestAbortedException;

/** Skips a test or a class, with the reason, when {@link TestStore#current()} cannot run it. */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@ExtendWith(Needs.Check.class)
public @interface Needs {
    Capability[] value() default {};

    /** The only stores that it is written for, if any are named. */
    String[] store() default {};

    final class Check implements ExecutionCondition {
        @Override
        public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
            try {
                AnnotationSupport.findAnnotation(context.getElement(), Needs.class)
                        .ifPresent(Check::assume);
                return ConditionEvaluationResult.enabled("The store can run it");
            } catch (TestAbortedException lack) {
                return ConditionEvaluationResult.disabled(lack.getMessage());
            }
        }

        private static void assume(Needs needs) {
            List.of(needs.value()).forEach(TestStore.current()::assumeHas);
            if (needs.store().length > 0) {
                TestStore.current().assumeIs(needs.store());
            }
        }
    }
}
