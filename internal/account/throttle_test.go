package account

import (
	"slices"
	"testing"
	"time"

	"lintel/storage"
)

func TestWaitsGrowFromThirtySecondsToAnHour(t *testing.T) {
	var row storage.Throttle
	var waits []time.Duration
	now := storage.Now()
	for range 30 {
		failuresPerAddress.add(&row, now)
		if row.BlockedUntil > now {
			waits = append(waits, row.BlockedUntil.Sub(now))
			now = row.BlockedUntil
		}
	}
	if len(waits) != 21 || waits[0] != 30*time.Second || waits[1] != time.Minute || waits[20] != time.Hour || !slices.IsSorted(waits) {
		t.Errorf("waits: %v", waits)
	}
}

func TestACounterIsNotSweptWhileItBlocks(t *testing.T) {
	for _, a := range []allowance{failuresPerAddress, failuresPerBrowser, failuresPerNetwork, verificationsPerAddress, resetsPerAddress, mailsPerNetwork} {
		var row storage.Throttle
		for now, uses := storage.Now(), 0; uses < 300; now, uses = max(now, row.BlockedUntil), uses+1 {
			if a.add(&row, now); row.ExpiresAt < row.BlockedUntil {
				t.Fatalf("%s, after %d uses", a.name, uses)
			}
		}
	}
}

// Otherwise a stranger could keep an address's resets used up while every link
// that was delivered had expired.
func TestTheWaitForAResetIsShorterThanALinkLasts(t *testing.T) {
	var row storage.Throttle
	now := storage.Now()
	for range 300 {
		if resetsPerAddress.add(&row, now); row.BlockedUntil.Sub(now) >= resetLifetime {
			t.Fatalf("the wait is %v", row.BlockedUntil.Sub(now))
		}
		now = max(now, row.BlockedUntil)
	}
}
