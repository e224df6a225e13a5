package account

import (
	"context"
	"errors"
	"fmt"
	"time"

	"lintel/internal/lang"
	"lintel/internal/opaque"
	"lintel/storage"
)

// Past its allowance, each use of a counter doubles the wait for the next.
const (
	firstWait   = 30 * time.Second
	longestWait = time.Hour
)

// A ThrottledError means that an allowance is used up.
type ThrottledError struct{ Wait time.Duration }

func (e *ThrottledError) Error() string { return fmt.Sprintf("throttled for %v", e.Wait) }

// Advice says how long to wait, in words for a page.
func (e *ThrottledError) Advice() lang.Text {
	return lang.Message("refusal.throttled", "count", max(1, int((e.Wait+time.Minute-1)/time.Minute)))
}

// A counter is an allowance for one address, account, network or browser.
type counter struct {
	allowance
	key []byte
}

func (a allowance) of(subject string) counter {
	return counter{a, opaque.Hash(a.name + " " + subject)}
}

// Network is the visitor's IPv4 address, or its IPv6 /64.
func (v Visitor) Network() string {
	if v.IP.Is6() {
		prefix, _ := v.IP.Prefix(64)
		return prefix.String()
	}
	return v.address()
}

// counters list the narrower first, so that transactions lock in one order.
type counters []counter

// check refuses if any counter is blocked. Reading with Store.Throttle gives an
// early answer that saves work; reading with Tx.LockThrottle gives the final one.
func (cs counters) check(ctx context.Context, read func(context.Context, []byte) (*storage.Throttle, error)) ([]*storage.Throttle, error) {
	var wait time.Duration
	rows := make([]*storage.Throttle, len(cs))
	for i, c := range cs {
		row, err := read(ctx, c.key)
		if err != nil {
			return nil, err
		}
		rows[i], wait = row, max(wait, row.BlockedUntil.Sub(storage.Now()))
	}
	if wait > 0 {
		return nil, &ThrottledError{(wait + time.Second - 1).Truncate(time.Second)}
	}
	return rows, nil
}

// lookAhead refuses before costly work what settle would refuse after it.
func (s *Service) lookAhead(ctx context.Context, cs counters) error {
	_, err := cs.check(ctx, s.Store.Throttle)
	return err
}

// settle decides, in turn with all other requests, whether this one is within
// its allowances, and if so counts it when asked to.
//
// A guess is settled after it was checked, and its result is dropped if the
// allowance ran out meanwhile. So parallel guesses learn no more than serial
// ones, and right ones never hold any of the allowance.
func (cs counters) settle(ctx context.Context, tx *storage.Tx, count bool) error {
	rows, err := cs.check(ctx, tx.LockThrottle)
	if err != nil || !count {
		return err
	}
	for i, c := range cs {
		c.add(rows[i], storage.Now())
		if err := tx.SaveThrottle(ctx, rows[i]); err != nil {
			return err
		}
	}
	return nil
}

// refund takes back one use that settle has counted beforehand.
func (cs counters) refund(ctx context.Context, tx *storage.Tx) error {
	for _, c := range cs {
		row, err := tx.LockThrottle(ctx, c.key)
		if err != nil {
			return err
		}
		// Either this use set the block, or another came in while there was none.
		row.ExpiresAt, row.BlockedUntil = row.ExpiresAt.Add(-c.forget), 0
		if err := tx.SaveThrottle(ctx, row); err != nil {
			return err
		}
	}
	return nil
}

// sparingly makes a write only while a counter allows, and succeeds either way.
func (c counter) sparingly(ctx context.Context, tx *storage.Tx, write func() error) error {
	if err := (counters{c}).settle(ctx, tx, true); err != nil {
		return unlessThrottled(err)
	}
	return write()
}

func unlessThrottled(err error) error {
	if _, throttled := errors.AsType[*ThrottledError](err); throttled {
		return nil
	}
	return err
}

func (a allowance) add(row *storage.Throttle, now storage.Time) {
	row.ExpiresAt = max(row.ExpiresAt, now).Add(a.forget)
	uses := int64((row.ExpiresAt.Sub(now) + a.forget - 1) / a.forget)
	if excess := uses - a.free; excess >= 0 {
		row.BlockedUntil = now.Add(min(firstWait<<min(excess, 8), longestWait))
	}
}

// SettleUserCode throttles a session's try at a device's code, and counts and
// audits a wrong one.
func (s *Service) SettleUserCode(ctx context.Context, v Visitor, session *storage.Session, wrong bool) error {
	return s.Store.Write(context.WithoutCancel(ctx), func(ctx context.Context, tx *storage.Tx) error {
		if _, err := Hold(ctx, tx, session); err != nil {
			return err
		}
		guesses := counters{wrongUserCodesPerAccount.of(session.UserID), wrongUserCodesPerNetwork.of(v.Network())}
		if err := guesses.settle(ctx, tx, wrong); err != nil || !wrong {
			return err
		}
		return s.record(ctx, tx, v, "device_code_refused", session.User, "")
	})
}

// CountPublicRequest throttles what anyone can have stored in a public client's name.
func CountPublicRequest(ctx context.Context, tx *storage.Tx, v Visitor) error {
	return counters{publicRequestsPerNetwork.of(v.Network())}.settle(ctx, tx, true)
}
