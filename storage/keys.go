package storage

import (
	"context"

	"github.com/uptrace/bun"
)

// A SigningKey is a private key, sealed.
type SigningKey struct {
	bun.BaseModel `bun:"signing_keys"`

	ID        string `bun:",pk"`
	Algorithm string
	Sealed    []byte
	CreatedAt Time
	// SignsFrom is when the key takes over from the one before it.
	SignsFrom Time
}

// SigningKeys lists every key, in the order in which they sign.
func (r Reader) SigningKeys(ctx context.Context) ([]*SigningKey, error) {
	return all[SigningKey](ctx, r.db.NewSelect().Order("signs_from", "algorithm DESC"))
}

// CreateSigningKey stores a key.
func (tx *Tx) CreateSigningKey(ctx context.Context, key *SigningKey) error {
	return tx.insert(ctx, key)
}

// DeleteSigningKey removes a key.
func (tx *Tx) DeleteSigningKey(ctx context.Context, id string) error {
	return tx.exec(ctx, "DELETE FROM signing_keys WHERE id = ?", id)
}
