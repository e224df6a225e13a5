package storage

import (
	"context"
	"time"
)

// A spent value is one that Lintel never stored, such as a sealed token, and
// must now refuse until it would have expired anyway.

const spentMargin = 5 * time.Minute

// IsSpent reports whether Spend was called for a value.
func (r Reader) IsSpent(ctx context.Context, valueHash []byte) (bool, error) {
	found, err := r.where("value_hash = ?", valueHash).Table("spent_values").Exists(ctx)
	return found, classify(err)
}

// Spend succeeds once for a value, and then fails with ErrDuplicate.
func (tx *Tx) Spend(ctx context.Context, valueHash []byte, expiry time.Time) error {
	// The margin is for instances whose clocks are behind the sweeper's.
	expiresAt := Time(expiry.UnixMicro()).Add(spentMargin)
	return tx.exec(ctx, "INSERT INTO spent_values (value_hash, expires_at) VALUES (?, ?)", valueHash, expiresAt)
}
