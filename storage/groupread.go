package storage

import (
	"cmp"
	"context"
	"regexp"
	"sync"

	"github.com/uptrace/bun"
)

// readsAtOnce is how many groups may be under way. With one, a slow answer would
// hold up every lookup.
const readsAtOnce = 2

// plainID matches what cannot fail or bloat a query that others share.
var plainID = regexp.MustCompile(`^[0-9a-f-]{36}$`)

// A groupReader lets lookups of grants that queue for PostgreSQL share a query,
// which costs far more to send and plan than a row costs to read. It is no cache: a
// lookup joins only a query that is yet to be sent, so it sees every revocation
// before it. A lone lookup never waits.
type groupReader struct {
	db       *bun.DB
	underWay chan struct{}

	mu   sync.Mutex
	open *readGroup
}

type readGroup struct {
	ids []string
	// found and err are final once done is closed.
	found map[string]Grant
	err   error
	done  chan struct{}
}

// GrantByID is Reader.GrantByID, which on PostgreSQL shares its query.
func (s *Store) GrantByID(ctx context.Context, id string) (*Grant, error) {
	if s.lookups == nil || !plainID.MatchString(id) {
		return s.Reader.GrantByID(ctx, id)
	}
	g := s.lookups.join(ctx, id)
	select {
	case <-g.done:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	grant, found := g.found[id]
	if g.err != nil || !found || grant.ExpiresAt.Passed() {
		return nil, cmp.Or(classify(g.err), ErrNotFound)
	}
	grant.User = new(*grant.User) // Others may have asked for the same one.
	return &grant, nil
}

func (r *groupReader) join(ctx context.Context, id string) *readGroup {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.open == nil || len(r.open.ids) == maxGroup {
		r.open = &readGroup{found: map[string]Grant{}, done: make(chan struct{})}
		go r.send(context.WithoutCancel(ctx), r.open) // The first may hang up on the rest.
	}
	r.open.ids = append(r.open.ids, id)
	return r.open
}

func (r *groupReader) send(ctx context.Context, g *readGroup) {
	defer close(g.done)
	r.underWay <- struct{}{}
	defer func() { <-r.underWay }()

	r.mu.Lock()
	if r.open == g {
		r.open = nil
	}
	r.mu.Unlock()
	g.err = g.read(ctx, r.db)
}

func (g *readGroup) read(ctx context.Context, db *bun.DB) error {
	rows, err := db.QueryContext(ctx, selectGrants+"WHERE grants.id IN (?)", bun.List(g.ids))
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		var grant Grant
		if err := rows.Scan(grant.fields()...); err != nil {
			return err
		}
		g.found[grant.ID] = grant
	}
	return rows.Err()
}
