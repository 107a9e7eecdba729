package dev.plinth.core.capacity;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class FairShareTest {
    private final List<String> revoked = new ArrayList<>();

    @Test
    void theFirstClientGetsTheCapacityAndLaterOnesDivideTheReserve() {
        FairShare share = new FairShare(4, 4);

        assertThat(Stream.of("a", "b", "c", "d", "e").map(client -> takeAll(share, client, 1)))
                .containsExactly(4, 2, 1, 1, 0);
    }

    @Test
    void smallClaimsOfAFullClientGetHalfOfTheReserveAndLeaveTheRestToOthers() {
        FairShare share = new FairShare(100, 20, 2);
        assertThat(takeAll(share, "shared address", 10)).isEqualTo(10);

        assertThat(takeAll(share, "shared address", 1)).isEqualTo(10);
        assertThat(share.tryClaim("other", 10)).isNotNull();
    }

    @Test
    void theLargestHolderLosesItsOldestRevocableClaim() {
        FairShare share = new FairShare(10, 0);
        revocable(share, "modest", 3, "modest");
        share.tryClaim("greedy", 3);
        FairShare.Claim older = revocable(share, "greedy", 2, "older");
        revocable(share, "greedy", 2, "newer");

        assertThat(share.tryClaim("greedy", 1)).isNull();
        assertThat(share.tryClaim("newcomer", 2)).isNotNull();

        assertThat(revoked).containsExactly("older");
        assertThat(older.size()).isZero();
        assertThat(older.tryGrow(1)).isFalse();
    }

    @Test
    void aStalledClaimYieldsToItsOwnClientAndToAnEqualButNotToOneThatHoldsMore() {
        FairShare share = new FairShare(9, 0);
        share.tryClaim("a", 3);
        revocable(share, "a", 2, "active");
        share.tryClaim("a", 2).stalled(() -> revoked.add("of a"));
        share.tryClaim("b", 2).stalled(() -> revoked.add("of b"));

        assertThat(share.tryClaim("a", 2)).isNotNull();
        assertThat(share.tryClaim("a", 2)).isNull();
        assertThat(revoked).containsExactly("of a");

        assertThat(share.tryClaim("c", 2)).isNotNull();
        assertThat(share.tryClaim("d", 2)).isNotNull();
        assertThat(revoked).containsExactly("of a", "active", "of b");
    }

    @Test
    void aSmallClaimDisplacesItsOwnClientsButAnImpossibleOneDisplacesNothing() {
        FairShare share = new FairShare(10, 0, 1);
        revocable(share, "shared address", 5, "large");
        share.tryClaim("shared address", 5);
        assertThat(share.tryClaim("shared address", 2)).isNull();
        assertThat(share.tryClaim("shared address", 1)).isNotNull();
        assertThat(revoked).containsExactly("large");

        share.tryClaim("shared address", 4).stalled(() -> revoked.add("stalled"));
        assertThat(share.tryClaim("shared address", 11)).isNull();
        assertThat(revoked).containsExactly("large");
    }

    @Test
    void theStartOfALargeClaimNeitherTakesTheReserveNorDisplacesItsClientsOthers() {
        FairShare share = new FairShare(10, 4, 1);
        revocable(share, "a", 10, "answer");
        FairShare.Claim body = share.claim("a");
        body.expect(5);

        assertThat(body.tryGrow(1)).isFalse();
        assertThat(revoked).isEmpty();
        assertThat(share.used()).isEqualTo(10);
    }

    @Test
    void anUrgentClaimUsesHalfOfTheReserveAndThenDisplacesItsClientsOthers() {
        FairShare share = new FairShare(10, 6, 1);
        share.tryClaim("a", 5);
        revocable(share, "a", 5, "body");
        assertThat(share.tryClaim("a", 3)).isNull();

        assertThat(urgent(share).tryGrow(3)).isTrue();
        assertThat(revoked).isEmpty();
        assertThat(urgent(share).tryGrow(3)).isTrue();
        assertThat(revoked).containsExactly("body");
        assertThat(urgent(share).tryGrow(3)).isFalse();
        assertThat(share.tryClaim("b", 3)).isNotNull();
    }

    private static FairShare.Claim urgent(FairShare share) {
        FairShare.Claim claim = share.claim("a");
        claim.urgent();
        return claim;
    }

    @Property(seed = "17", tries = 200)
    void whateverHappensTheSumIsRightAndBoundedAndOnlyRevocableClaimsAreLost(@ForAll long seed) {
        Random random = new Random(seed);
        int capacity = random.nextInt(1, 100);
        int reserve = random.nextInt(50);
        FairShare share = new FairShare(capacity, reserve, random.nextInt(5));
        List<Modelled> claims = new ArrayList<>();
        for (int step = 0; step < 300; step++) {
            if (claims.isEmpty() || random.nextInt(5) == 0) {
                claims.add(new Modelled(share.claim("client " + random.nextInt(4))));
            }
            claims.get(random.nextInt(claims.size())).act(random, capacity - share.used());

            assertThat(share.used())
                    .isEqualTo(claims.stream().mapToLong(claim -> claim.size).sum())
                    .isLessThanOrEqualTo(capacity + reserve);
        }
        claims.forEach(modelled -> modelled.claim.close());
        assertThat(takeAll(share, "client 0", 1)).isGreaterThanOrEqualTo(capacity);
    }

    /** A claim, beside what it should hold. */
    private static final class Modelled {
        final FairShare.Claim claim;
        long size;
        boolean mayBeLost;
        boolean closed;

        Modelled(FairShare.Claim claim) {
            this.claim = claim;
        }

        void act(Random random, long freeCapacity) {
            int amount = random.nextInt(1, 20);
            switch (random.nextInt(10)) {
                case 0 -> {
                    claim.close();
                    closed = true;
                    size = 0;
                }
                case 1 -> {
                    claim.shrink(amount);
                    size = Math.max(0, size - amount);
                }
                case 2 -> {
                    mayBeLost = random.nextBoolean();
                    claim.revocable(mayBeLost ? this::lose : null);
                }
                case 3 -> {
                    mayBeLost = true;
                    claim.stalled(this::lose);
                }
                case 4 -> {
                    claim.expect(amount);
                    if (random.nextInt(3) == 0) {
                        claim.urgent();
                    }
                }
                default -> {
                    boolean granted = claim.tryGrow(amount);
                    if (closed || amount <= freeCapacity) {
                        assertThat(granted).isEqualTo(!closed);
                    }
                    size += granted ? amount : 0;
                }
            }
        }

        void lose() {
            assertThat(mayBeLost && size > 0).isTrue();
            closed = true;
            size = 0;
        }
    }

    private FairShare.Claim revocable(FairShare share, String client, long size, String name) {
        FairShare.Claim claim = share.tryClaim(client, size);
        claim.revocable(() -> revoked.add(name));
        return claim;
    }

    private static int takeAll(FairShare share, String client, long each) {
        int taken = 0;
        while (share.tryClaim(client, each) != null) {
            taken++;
        }
        return taken;
    }
}
