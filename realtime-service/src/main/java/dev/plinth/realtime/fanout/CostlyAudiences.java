package dev.plinth.realtime.fanout;

import dev.plinth.core.changes.SubscriberFilter;
import dev.plinth.realtime.channel.Channel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds the audiences that would hold up a shared feed, since their accounts have too many different filters. */
final class CostlyAudiences {
    private static final int COST_OF_A_QUERY = 16;

    /** Eight filters that follow a relation, or 128 that do not. */
    private static final int MOST_FOR_AN_ACCOUNT = 8 * COST_OF_A_QUERY;

    private CostlyAudiences() {}

    /** One that includes an ordinary account is not among them. */
    static List<List<Channel>> among(Map<SubscriberFilter, List<Channel>> audiences) {
        Map<String, Integer> costs = new HashMap<>();
        audiences.forEach((filter, channels) -> channels.stream()
                .map(Channel::account)
                .distinct()
                .forEach(account -> costs.merge(account, filter.staysInRow() ? 1 : COST_OF_A_QUERY, Integer::sum)));
        return audiences.values().stream()
                .filter(channels -> channels.stream()
                        .allMatch(channel -> costs.getOrDefault(channel.account(), 0) > MOST_FOR_AN_ACCOUNT))
                .toList();
    }
}
