package dev.plinth.realtime.group;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.filter.Filter;
import dev.plinth.realtime.channel.Channel;
import dev.plinth.realtime.group.GroupMembers.Answers;
import dev.plinth.servicekit.TestBackend;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GroupMembersTest {
    private final GroupMembers members = new GroupMembers(Duration.ofHours(1));
    private final Channel narrow = admit("narrow", 1);
    private final Channel wide = admit("wide", 3);

    @Test
    void membersTakeTurnsUntilTheirWindowsAreFull() {
        assertThat(members.room()).isEqualTo(4);

        assertThat(IntStream.rangeClosed(1, 5).mapToObj(this::assign))
                .containsExactly("narrow", "wide", "wide", "wide", "nobody");

        members.settle(narrow, "1-0", true);
        assertThat(assign(5)).isEqualTo("narrow");
    }

    @Test
    void anyMemberMayAcknowledgeButOnlyTheHolderMayRelease() {
        assign(1);
        assign(2);

        members.settle(wide, "1-0", false);
        members.settle(narrow, "2-0", true);

        assertThat(members.takeAnswers()).isEqualTo(new Answers(Map.of(), List.of("2-0"), Map.of()));
    }

    @Test
    void whatADepartedMemberHeldIsReleasedOnce() {
        assign(1);

        narrow.close();

        assertThat(members.takeAnswers().released()).isEqualTo(Map.of("1-0", 1));
        assertThat(members.takeAnswers()).isEqualTo(Answers.NONE);
        assertThat(members.all()).containsExactly(wide);
    }

    @Test
    void answersThatRedisDidNotTakeAreOfferedAgain() {
        assign(1);
        members.settle(narrow, "1-0", false);
        Answers lost = members.takeAnswers();

        members.restore(lost);

        assertThat(members.takeAnswers()).isEqualTo(lost).isNotEqualTo(Answers.NONE);
    }

    @Test
    void nobodyJoinsOnceTheLastMemberHasGone() {
        assertThat(members.disbandIfEmpty()).isFalse();
        narrow.close();
        wide.close();
        members.takeAnswers();

        assertThat(members.disbandIfEmpty()).isTrue();
        assertThat(members.admit(channel("late", 1))).isFalse();
    }

    private String assign(int position) {
        return members.assign(new GroupQueue.Entry(position + "-0", new ChangeEvent(position, "{}"), 0))
                .map(Channel::id)
                .orElse("nobody");
    }

    private Channel admit(String id, int window) {
        Channel channel = channel(id, window);
        members.admit(channel);
        return channel;
    }

    private static Channel channel(String id, int window) {
        RealtimeContract.Prepared group =
                new RealtimeContract.Prepared(1, 0, SubscriptionTarget.EVERYTHING, Filter.EVERYTHING, "group");
        return new Channel(
                new RealtimeContract.Open(id, "gateway", TestBackend.account(false), group, 0, window, false));
    }
}
