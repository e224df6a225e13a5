package keys

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"lintel/internal/config"
	"lintel/storage"
)

// ErrPending means that the next keys are already published.
var ErrPending = errors.New("the next keys are already published, and wait for their turn")

// Rotate publishes new keys, which start to sign after ahead.
func (m *Manager) Rotate(ctx context.Context, ahead time.Duration) error {
	pending := false
	err := m.add(ctx, ahead, func(existing []*storage.SigningKey) (bool, []*storage.SigningKey) {
		pending = slices.ContainsFunc(existing, func(key *storage.SigningKey) bool { return !key.SignsFrom.Passed() })
		return !pending, nil
	})
	if err == nil && pending {
		return ErrPending
	}
	return err
}

// Replace swaps every key for a new one at once. Whatever leaked one key has
// leaked the others, so none is kept, and the tokens they signed stop verifying.
func (m *Manager) Replace(ctx context.Context) error {
	return m.add(ctx, 0, func(existing []*storage.SigningKey) (bool, []*storage.SigningKey) { return true, existing })
}

// Maintain rotates on schedule, and deletes keys that nothing refers to any more.
func (m *Manager) Maintain(ctx context.Context, schedule config.Keys, lifetimes config.Lifetimes) error {
	keys, err := m.List(ctx)
	if err != nil || len(keys) == 0 {
		return err
	}
	for _, key := range keys {
		// An app may keep an ID token, as its logout hint, for as long as a session lasts.
		if !key.retiredFor(lifetimes.Session + lifetimes.SignedToken()) {
			continue
		}
		if err := m.store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error { return tx.DeleteSigningKey(ctx, key.ID) }); err != nil {
			return err
		}
	}
	newest := keys[len(keys)-1]
	if schedule.RotateEvery == 0 || !newest.SignsFrom.Add(schedule.RotateEvery-schedule.PublishAhead).Passed() {
		return nil
	}
	if err := m.Rotate(ctx, schedule.PublishAhead); !errors.Is(err, ErrPending) {
		if err == nil {
			slog.Info("published the next signing keys", "signing_in", schedule.PublishAhead)
		}
		return err
	}
	return nil
}

// State says what a key is used for now.
func (k Key) State(tokenLifetime time.Duration) string {
	switch {
	case !k.SignsFrom.Passed():
		return "next"
	case !k.retiredFor(0):
		return "signing"
	case k.published(tokenLifetime):
		return "published"
	default:
		return "retired"
	}
}

// published allows a minute for clocks that differ.
func (k Key) published(tokenLifetime time.Duration) bool {
	return !k.retiredFor(tokenLifetime + time.Minute)
}
