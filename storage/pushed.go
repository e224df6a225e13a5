package storage

import (
	"context"

	"github.com/uptrace/bun"
)

// A PushedRequest is an authorization request that an app sent ahead of its user.
type PushedRequest struct {
	bun.BaseModel `bun:"pushed_requests"`

	// ID is a hash of the request URI.
	ID       string `bun:",pk"`
	ClientID string
	Sealed   []byte
	// A browser must arrive by OpenUntil, and may then take until ExpiresAt.
	OpenUntil Time
	ExpiresAt Time
}

// PushedRequest returns a client's request that has not expired.
func (r Reader) PushedRequest(ctx context.Context, id, clientID string) (*PushedRequest, error) {
	return one[PushedRequest](ctx, r.where("id = ? AND client_id = ? AND expires_at > ?", id, clientID, Now()))
}

// CreatePushedRequest stores a request.
func (tx *Tx) CreatePushedRequest(ctx context.Context, request *PushedRequest) error {
	return tx.insert(ctx, request)
}

// SpendPushedRequest succeeds once for a request.
func (tx *Tx) SpendPushedRequest(ctx context.Context, id string) error {
	return tx.execOne(ctx, "DELETE FROM pushed_requests WHERE id = ?", id)
}
